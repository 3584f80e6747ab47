// The radiance of a white matte surface, with the scene's shadows and without.
#include "lib/constants.glsl"
#include "lighting/baked_world.glsl"
#include "lighting/lamp_irradiance.glsl"
#include "lighting/shade.glsl"

void add_matte_lamps(Point point, Shade shade, inout vec3 lit, inout vec3 whole)
{
#ifdef HAS_LAMPS
  for (int index = 0; index < int(lamps.count.x); index++) {
    Lamp lamp = lamps.at[index];
    vec3 l;
    vec3 light = lamp_irradiance(lamp, point.from_eye, l);
    light *= max(dot(point.normal, l), 0.0) / PI;
    whole += light;
    lit += light * lamp_share(shade, index, lamp, point, l);
  }
#endif
}

vec2 matte_luminances(Point point, Shade shade)
{
  vec3 whole = environment_diffuse(point.normal);
  vec3 lit = whole * shade.open + shade.bounce;
  add_matte_lamps(point, shade, lit, whole);
  return vec2(dot(lit, LUMINANCE), dot(whole, LUMINANCE));
}

float darkness_of(vec2 luminances)
{
  return clamp((luminances.y - luminances.x) / max(luminances.y, 1e-20), 0.0, 1.0);
}

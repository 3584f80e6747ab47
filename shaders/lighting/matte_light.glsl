// The radiance of a white matte surface, with the scene's shadows and without.
#include "lib/constants.glsl"
#include "lighting/baked_world.glsl"
#include "lighting/lamp_irradiance.glsl"
#include "lighting/world_shade.glsl"

#define LUMINANCE vec3(0.2126, 0.7152, 0.0722)

vec2 matte_luminances(Point point)
{
  Shade shade = world_shade(point);
  vec3 whole = environment_diffuse(point.normal);
  vec3 lit = whole * shade.open;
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
  // The sides that face a floor get about half of its light.
  lit = with_bounces(lit, 0.5 * shadows.albedo.rgb, shade.blocked);
  return vec2(dot(lit, LUMINANCE), dot(whole, LUMINANCE));
}

float darkness_of(vec2 luminances)
{
  return clamp((luminances.y - luminances.x) / max(luminances.y, 1e-20), 0.0, 1.0);
}

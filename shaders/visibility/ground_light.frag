// The ground's light map, from which the subject gets its bounce, or, after the cards are lit,
// a catcher's darkness and the light that mirrors see.
#include "lighting/matte_light.glsl"
#include "lighting/world_shade.glsl"

void main()
{
  Point point;
  point.from_eye = ground_place(screen);
  point.normal = vec3(0.0, 0.0, 1.0);
  point.face_normal = point.normal;
  point.view = point.normal;
#ifdef AFTER_CARDS
  Shade shade = world_shade(point);
  vec3 whole = environment_diffuse(point.normal);
  vec3 lit = whole * shade.open + shade.bounce;
  add_matte_lamps(point, shade, lit, whole);
  out_first = vec4(darkness_of(vec2(dot(lit, LUMINANCE), dot(whole, LUMINANCE))));
  out_second = vec4(in_units(lit), min(1.2 * dot(shade.open, LUMINANCE), 1.0));
#else
  // The darkest of its corners, so that no texel carries light under a wall.
  vec2 texel = 0.99 * vec2(dFdx(screen.x), dFdy(screen.y));
  float least = 100.0;
  for (int i = 0; i < 4; i++) {
    vec2 corner = (vec2(float(i & 1), float(i >> 1)) - 0.5) * texel;
    point.from_eye = ground_place(screen + corner);
    least = min(least, matte_luminances(point, world_shade(point)).x * shadows.on_ground.x);
  }
  out_color = vec4(max(least, 0.0));
#endif
}

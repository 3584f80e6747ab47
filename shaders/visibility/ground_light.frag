// The ground's light map, from which the subject gets its bounce, or a catcher's darkness.
#include "lighting/matte_light.glsl"

void main()
{
  Point point;
  point.from_eye = ground_place(screen);
  point.normal = vec3(0.0, 0.0, 1.0);
  point.face_normal = point.normal;
  point.view = point.normal;
#ifdef DARKNESS
  out_color = vec4(darkness_of(matte_luminances(point)));
#else
  // The darkest of its corners, so that no texel carries light under a wall.
  vec2 texel = 0.99 * vec2(dFdx(screen.x), dFdy(screen.y));
  float least = 100.0;
  for (int i = 0; i < 4; i++) {
    vec2 corner = (vec2(float(i & 1), float(i >> 1)) - 0.5) * texel;
    point.from_eye = ground_place(screen + corner);
    least = min(least, matte_luminances(point).x * shadows.albedo.w);
  }
  out_color = vec4(max(least, 0.0));
#endif
}

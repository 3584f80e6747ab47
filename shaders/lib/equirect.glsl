#include "lib/constants.glsl"

// Blender's equirectangular mapping, with v = 0 at the top row (+Z).
vec2 equirect_uv(vec3 direction)
{
  // The nudge keeps atan defined at the poles. Drivers' acos is too coarse for the latitude.
  float longitude = atan(direction.y, direction.x + 1e-20);
  float colatitude = atan(length(direction.xy), direction.z);
  return vec2(0.5 - longitude / TAU, colatitude / PI);
}

vec3 equirect_direction(vec2 uv)
{
  float longitude = (0.5 - uv.x) * TAU;
  float colatitude = uv.y * PI;
  return vec3(sin(colatitude) * vec2(cos(longitude), sin(longitude)), cos(colatitude));
}

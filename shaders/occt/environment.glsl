// The world's light as OCCT bakes it. Rotation and strength are already in the cube map.
#include "occt/cube.glsl"
#include "lib/harmonics.glsl"

vec3 environment_specular(vec3 direction, float roughness)
{
  vec3 place = cube_place(direction);
  float rank = roughness * sky.color.w;
  int sharper = min(int(rank), int(sky.color.w) - 1);
  return mix(cube_bilinear(atlas, place, sharper),
             cube_bilinear(atlas, place, sharper + 1),
             rank - float(sharper));
}

// It is not clamped, so it can take away from a lamp's light.
vec3 environment_diffuse(vec3 normal)
{
  return harmonics_at(normal);
}

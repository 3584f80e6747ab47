// Looks up the world's bakes: the split sum's specular map, and the harmonics.
#ifdef HAS_ENVIRONMENT
#include "lib/atlas.glsl"
#include "lib/harmonics.glsl"
#include "lib/ladder.glsl"

vec3 environment_specular(vec3 direction, float roughness)
{
  vec2 uv = atlas_uv(direction);
  // Only the ladder has this many maps. Other levels are evenly spaced.
  float rank = sky.color.w == float(MAX_LEVELS - 1) ? ladder_rank(roughness) : roughness * sky.color.w;
  int sharper = int(min(rank, sky.color.w - 1.0));
  vec3 near_level = atlas_tile(uv, sky.levels[sharper].xyz);
  vec3 far_level = atlas_tile(uv, sky.levels[sharper + 1].xyz);
  return mix(near_level, far_level, rank - float(sharper)) * sky.atlas_color.rgb;
}

vec3 environment_diffuse(vec3 normal)
{
  return max(harmonics_at(normal), 0.0) * sky.atlas_color.rgb;
}
#else
vec3 environment_specular(vec3 direction, float roughness)
{
  return sky.color.rgb;
}

vec3 environment_diffuse(vec3 normal)
{
  return sky.color.rgb;
}
#endif

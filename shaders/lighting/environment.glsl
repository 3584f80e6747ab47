// The world's light: the split sum's specular map, and the harmonics.
#include "surface/response.glsl"
#ifdef HAS_ENVIRONMENT
#include "lib/atlas.glsl"
#include "lib/harmonics.glsl"

vec3 environment_specular(vec3 direction, float roughness)
{
  vec2 uv = atlas_uv(direction);
  float rank = roughness * sky.color.w;
  int sharper = int(min(rank, sky.color.w - 1.0));
  vec3 place = sky.levels[sharper].xyz;
  vec3 near_level = atlas_level(uv, place.x, place.y);
  vec3 far_level = atlas_level(uv, place.x + place.y + sky.atlas_shape.z, place.z);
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

// `scale_bias` is the LUT's, and `gain` what further bounces add to the specular term.
vec3 environment_light(Response r, vec2 scale_bias, vec3 gain, vec3 v)
{
  vec3 one_bounce = r.F0 * scale_bias.x + r.F90 * scale_bias.y;
  vec3 specular = one_bounce * environment_specular(reflect(-v, r.normal), r.roughness);
  // Light that bounces again has lost its direction, so it joins the diffuse term.
  vec3 scattered = (1.0 - r.F_ss) * r.albedo + one_bounce * (gain - 1.0);
  return specular + scattered * environment_diffuse(r.normal);
}

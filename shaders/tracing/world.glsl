// The world as a light, split at a threshold: rays are aimed at its bright part, and find the rest.
// `render/tracing/world_light.py` makes `world_map` and `world_samples`.
#include "lib/equirect.glsl"
#include "tracing/tables.glsl"

vec3 world_level(vec3 direction, int index)
{
  vec2 uv = equirect_uv(mat3(world.rotation) * direction);
  vec2 place = world.levels[index].xy;
  vec2 at = vec2(uv.x * world.shape.x, uv.y) * place.y + vec2(world.shape.y, place.x);
  return textureLod(world_map, at, 0.0).rgb;
}

// w: the density with which its bright part is sampled there.
vec4 world_radiance(vec3 direction, out float dim_share)
{
  vec3 stored = world_level(direction, 0);
  float bright = max(luminance(stored) - world.color.w, 0.0);
  dim_share = bright > 0.0 ? 1.0 - bright / luminance(stored) : 1.0;
  return vec4(stored * world.color.rgb, world.shape.w > 0.0 ? bright / world.shape.w : 0.0);
}

// Irradiance / pi, exactly, from either part.
vec3 world_bright_light(vec3 normal)
{
  return world_level(normal, 1) * world.color.rgb;
}

vec3 world_dim_light(vec3 normal)
{
  return world_level(normal, 2) * world.color.rgb;
}

// The mean radiance of the bright part, as if it were white in the map.
float world_bright_mean()
{
  return world.shape.w / (2.0 * TAU) * luminance(world.color.rgb);
}

// The light with a little of the mean added, so that it is nowhere zero.
vec3 world_bright_guide(vec3 normal)
{
  return world_bright_light(normal) + 0.02 * world_bright_mean();
}

vec3 world_direction(vec2 u)
{
  return texelFetch(world_samples, ivec2(u * vec2(textureSize(world_samples, 0))), 0).xyz * mat3(world.rotation);
}

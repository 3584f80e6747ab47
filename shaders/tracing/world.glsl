// The world as a light, split at a threshold: next-event estimation samples its bright part, and
// the BSDF's rays find the rest. `render/tracing/tables/world.py` makes `world_map`.
#include "lib/equirect.glsl"

vec3 world_stored(vec3 direction, vec2 map)
{
  vec2 uv = equirect_uv(direction * world.rotation);
  vec2 at = vec2(uv.x * world.atlas_shape.x, uv.y) * map.y + vec2(world.atlas_shape.y, map.x);
  return textureLod(world_map, at, 0.0).rgb;
}

// Next-event estimation chooses among so many bright directions. A reflection cares for few of them.
int world_candidates(bool is_glossy)
{
  return is_glossy ? 12 : 4;
}

// Of the bright part's samples, where the map holds this. In a narrow lobe, each candidate adds to it.
float world_pdf(vec3 stored, bool is_glossy)
{
  float pdf = world.bright_integral > 0.0 ? max(luminance(stored) - world.threshold, 0.0) / world.bright_integral : 0.0;
  return is_glossy ? pdf * (0.6 * float(world_candidates(true))) : pdf;
}

// The mean radiance of the bright part, as if it were white in the map.
float world_bright_mean()
{
  return world.bright_integral / (2.0 * TAU) * luminance(world.color);
}

// Its irradiance / pi, exactly, with a little of the mean added so that it is nowhere zero.
vec3 world_bright_guide(vec3 normal)
{
  return world_stored(normal, world.bright_irradiance) * world.color + 0.02 * world_bright_mean();
}

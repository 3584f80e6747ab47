// Equirectangular levels stacked in one texture, each inside a border that continues it.
#include "lib/equirect.glsl"

vec3 atlas_level(vec2 uv, float start, float height)
{
  vec2 at = vec2(uv.x * sky.atlas_shape.x, uv.y) * height + vec2(sky.atlas_shape.y, start);
  return textureLod(atlas, at, 0.0).rgb;
}

// The same where levels lie side by side. `place` is the start, the height and the left edge.
vec3 atlas_tile(vec2 uv, vec3 place)
{
  return textureLod(atlas, vec2(uv.x * sky.atlas_shape.x, uv.y) * place.y + place.zx, 0.0).rgb;
}

vec2 atlas_uv(vec3 direction)
{
  return equirect_uv(mat3(sky.rotation) * direction);
}

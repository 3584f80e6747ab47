#include "lib/atlas.glsl"

void main()
{
  vec3 radiance = atlas_level(equirect_uv(ray), sky.levels[0].x, sky.levels[0].y) * sky.atlas_color.rgb;
  out_color = vec4(min(radiance, push_ceiling), 1.0);
}

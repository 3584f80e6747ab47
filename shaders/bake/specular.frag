// The twin of `ibl/sampled.py`. A row of `lobe` is a direction around +Z and a mip level. The
// same row of `places` has the height and the top of the two mips that this level lies between.
#include "bake/texel.glsl"
#include "lib/equirect.glsl"
#include "lib/sampling.glsl"

vec3 read_mip(vec2 uv, vec2 place, vec2 texel)
{
  vec2 position = uv * vec2(2.0, 1.0) * place.x + vec2(1.0, 1.0 + place.y);
  return textureLod(pyramid, position * texel, 0.0).rgb;
}

void main()
{
  mat3 frame = frame_around(equirect_direction(texel_centre()));
  vec2 texel = 1.0 / vec2(textureSize(pyramid, 0));
  vec4 sum = vec4(0.0);
  for (int i = 0; i < int(push_count); i++) {
    vec4 ray = table_row(lobe, i);
    vec4 mips = table_row(places, i);
    vec2 uv = equirect_uv(frame * ray.xyz);
    vec3 radiance = mix(read_mip(uv, mips.xy, texel), read_mip(uv, mips.zw, texel), fract(ray.w));
    sum += vec4(radiance, 1.0) * ray.z;
  }
  out_color = sum / sum.a;
}

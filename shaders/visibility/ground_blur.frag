// `blur.frag` for the ground, which knows how far its blockers are. A direction stands for a cone,
// so a shadow is blurred without question as far as that cone is wide at its caster.
#include "visibility/grain.glsl"
#include "visibility/ground.glsl"

#define CONE 0.2  // a little over its radius, in radians

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  ivec2 last = textureSize(firsts, 0) - 1;
  vec2 away = inversesqrt(1.0 - screen * screen);
  vec2 texel_size = 2.0 * away * away * away / vec2(last + 1);  // in the maps' scale
  float scale = max(shadows.ground_map.z, shadows.ground_map.w);
  texel_size *= scale / shadows.ground_map.zw;
  vec4 sky = texelFetch(firsts, texel, 0);
  vec4 blockers = texelFetch(seconds, texel, 0);  // x: their light; z: that over their distance

  out_first = sky;
  out_second = blockers;
  for (int pair = 0; pair < 4; pair++) {
    ivec2 offset = (pair == 0 ? ivec2(0, 1) : ivec2(1, pair - 2)) * push_stride;
    ivec2 ahead = clamp(texel + offset, ivec2(0), last);
    ivec2 behind = clamp(texel - offset, ivec2(0), last);
    vec4 bend = 0.5 * (texelFetch(firsts, ahead, 0) + texelFetch(firsts, behind, 0)) - sky;
    vec4 around = 0.5 * (texelFetch(seconds, ahead, 0) + texelFetch(seconds, behind, 0));
    float away_by = (around.x + blockers.x) / (around.z + blockers.z + 1e-9);
    float in_cone = 1.0 - smoothstep(0.7, 1.4, length(vec2(offset) * texel_size) / (CONE * away_by + 1e-9));
    float trust = trust_in(vec4(bend.g * bend.g + bend.a * bend.a) / (push_grain * push_grain)).x;
    // No light passes into what is shut in.
    trust = max(trust, in_cone * min(20.0 * (1.0 - sky.a), 1.0));
    float weight = (pair == 0 || pair == 2 ? 0.25 : 0.125) * trust;
    out_first += weight * bend;
    out_second += weight * (around - blockers);
  }
}

// One level of an a-trous filter. Each direction casts a faint sharp shadow, and this melts them
// into a penumbra. Taps come in opposite pairs, whose mean leaves a slope as it is. A pair counts
// only while it differs from the centre by no more than a few directions could make.
#include "visibility/grain.glsl"
#include "visibility/points.glsl"

#define MIRROR_GRAIN 0.2  // the specular lobe spans few directions

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  ivec2 last = textureSize(receiver_points, 0) - 1;
  vec4 point = texelFetch(receiver_points, texel, 0);
  vec3 n = normal_of(point);
  float pixel = shadows.pixel.x - shadows.pixel.y * dot(point.xyz, push_backward.xyz);
  float slack = pixel * (0.5 + 0.15 * float(push_stride));
  vec4 first = texelFetch(firsts, texel, 0);
  vec4 first_change = vec4(0.0);
#ifndef OF_LAMPS
  vec4 second = texelFetch(seconds, texel, 0);
  vec4 second_change = vec4(0.0);
#endif

  for (int pair = 0; pair < 4; pair++) {
    ivec2 offset = (pair == 0 ? ivec2(0, 1) : ivec2(1, pair - 2)) * push_stride;
    ivec2 ahead = clamp(texel + offset, ivec2(0), last);
    ivec2 behind = clamp(texel - offset, ivec2(0), last);
    float weight = (pair == 0 || pair == 2 ? 0.25 : 0.125) *
                   min(same_surface(point.xyz, n, texelFetch(receiver_points, ahead, 0), slack),
                       same_surface(point.xyz, n, texelFetch(receiver_points, behind, 0), slack));
    vec4 bend = 0.5 * (texelFetch(firsts, ahead, 0) + texelFetch(firsts, behind, 0)) - first;
    vec4 grains = bend * bend / (push_grain * push_grain);
#ifdef OF_LAMPS
    first_change += bend * weight * trust_in(grains);
#else
    // The first texture is the sky's colour and what is blocked; the second, separate shares.
    vec4 others = 0.5 * (texelFetch(seconds, ahead, 0) + texelFetch(seconds, behind, 0)) - second;
    vec3 sizes = others.xyz / vec3(push_grain, MIRROR_GRAIN, MIRROR_GRAIN);
    vec4 trust = weight * trust_in(vec4(sizes * sizes, grains.g + grains.a));
    first_change += bend * trust.w;
    second_change += others * trust.xyzz;
#endif
  }
  out_first = first + first_change;
#ifndef OF_LAMPS
  out_second = second + second_change;
#endif
}

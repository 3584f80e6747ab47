// Diffuse rays from the cards or the ground: the light of what they hit, and the share that does.
#include "cards/rays.glsl"
#include "lib/sampling.glsl"
#include "visibility/bayer.glsl"
#include "visibility/points.glsl"

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 point = texelFetch(receiver_points, texel, 0);
  vec3 n = normalize(normal_of(point) + vec3(1e-4, 0.0, 0.0));
  float rank = bayer_rank(texel, 3) + 64.0 * float(push_ray);
  float sine2 = (rank + 0.5) / (64.0 * float(push_rays));
  float turn = TAU * fract(0.618034 * rank);
  vec3 direction = frame_around(n) * vec3(sqrt(sine2) * vec2(cos(turn), sin(turn)), sqrt(1.0 - sine2));
  Hit hit = trace(point.xyz, n, direction, true);
  vec3 light = textureLod(card_light, hit.uv, 0.0).rgb / hit.cover;
  out_color = hit.kind == HIT ? vec4(light, 1.0) / float(push_rays) : vec4(0.0);
}

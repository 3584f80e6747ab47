// One level of an a-trous filter over what rays found, in which neighbours take different ones.
#include "visibility/points.glsl"

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  ivec2 last = textureSize(receiver_points, 0) - 1;
  vec4 point = texelFetch(receiver_points, texel, 0);
  vec3 n = normal_of(point);
  float pixel = shadows.pixel.x - shadows.pixel.y * dot(point.xyz, push_backward.xyz);
  float slack = pixel * (0.5 + 0.3 * float(push_stride));
  vec4 own = texelFetch(firsts, texel, 0);
  vec4 sum = own;
  float total = 1.0;
  int tap = 0;
  do {
    int cell = tap + tap / 4;
    ivec2 offset = ivec2(cell % 3, cell / 3) - 1;
    ivec2 other = clamp(texel + offset * push_stride, ivec2(0), last);
    float weight = (offset.x * offset.y == 0 ? 0.5 : 0.25) *
                   same_surface(point.xyz, n, texelFetch(receiver_points, other, 0), slack);
    sum += weight * texelFetch(firsts, other, 0);
    total += weight;
  } while (++tap < 8);
  // A smooth surface's rays hardly differ, and its reflections stay sharp.
  float roughness = texelFetch(receiver_normals, texel, 0).w;
  out_color = mix(own, sum / total, smoothstep(0.5, 1.0, (roughness + 1e-6) / (push_least_roughness + 1e-7)));
}

// What the filter knows of each pixel beside its light. The inputs are `Sum`s of `pixels.py`.
#include "tracing/vectors.glsl"

void main()
{
#define OWN(sums) texelFetch(sums, ivec2(gl_FragCoord.xy), 0)
  vec4 count = OWN(counts);
  vec4 normal = OWN(normals);
  float surface = max(normal.w, 1e-9);
  vec3 n = mat3(frame.view_rotation) * normal.xyz / surface;
  float depth = OWN(guide_0).w / surface;
  float roughness = OWN(guide_2).w / surface;
  float pixel = max(push_pixel_size.x + push_pixel_size.y * abs(depth), 1e-20);
  float spread = sqrt(max(count.z / surface - depth * depth * 1.000001, 0.0)) / pixel;
  float lobe = roughness * roughness * abs(depth) / pixel;  // its width in pixels

  // The normal is stereographic, so that two numbers hold it.
  out_geometry = vec4(n.xy / max(length(n) + n.z, 0.1), depth, roughness);
  out_traits = vec4(spread / (4.0 + spread), sqrt(max(0.9999 - length(n), 0.0)), 0.25 * log2(min(lobe, 256.0) + 0.1), n.z);
  out_paths = vec4(inversesqrt(count.xy + 0.25), OWN(guide_1).w / surface, abs(luminance(OWN(emission).rgb)) / count.w);
  out_hints = OWN(hint_sums) / max(count.xxyy, 1.0);
}

// What the denoiser knows of each pixel beside its light.
#include "tracing/denoiser/means.glsl"
#include "tracing/pixels.glsl"

void main()
{
  Guides guides = guide_sums_at(HERE);
  Tally tally = tallies_at(HERE);
  float coverage = max(guides.coverage, 1e-9);
  vec3 n = mat3(frame.view_rotation) * guides.normal / coverage;
  Features it;
  it.normal = n.xy / max(length(n) + n.z, 0.1);
  it.depth = guides.depth / coverage;
  it.roughness = guides.roughness / coverage;
  float pixel = pixel_width_at(it.depth);
  float spread = sqrt(max(tally.depth_squared / coverage - it.depth * it.depth * 1.000001, 0.0)) / pixel;
  float lobe = it.roughness * it.roughness * abs(it.depth) / pixel;  // its width in pixels
  it.traits = vec4(spread / (4.0 + spread), sqrt(max(0.9999 - length(n), 0.0)), 0.25 * log2(min(lobe, 256.0) + 0.1), n.z);
  it.per_path = inversesqrt(vec2(diffuse_sums_at(HERE).paths, specular_sums_at(HERE).paths) + 0.25);
  it.difficulty = guides.difficulty / coverage;
  it.emission = abs(luminance(guides.emission)) / tally.samples;
  write_features(it);
  GuideMeans own;
  own.means = max(guide_means(guides), 1e-20);
  write_guide_means(own);
}

// Which of a sample's parts follow paths, by its guides.
#include "tracing/bsdf/microfacet.glsl"

// What a mirror shows of an emissive surface has no noise, so every sample takes a path.
bool is_plain_mirror(Guides it)
{
  return it.difficulty == 0.0 && it.roughness < sqrt(LEAST_ALPHA) * it.coverage;
}

// A faint, blurred reflection over a diffuse base follows every fourth path only.
bool is_thinned(Guides it)
{
  return luminance(it.indirect_specular) < 0.25 * luminance(it.indirect_diffuse) && it.roughness > 0.33 * it.coverage;
}

// The indices of its specular paths, from the first to the one past the last.
ivec2 specular_paths(CameraSample own, Guides guides)
{
  ivec2 range = ivec2(own.first_paths.y, own.first_paths.y + own.paths.y);
  return is_thinned(guides) ? (range + 3) >> 2 : range;
}

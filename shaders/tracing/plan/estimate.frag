// What the first samples say of each pixel's light, and of its surface.
#include "tracing/plan/displayed.glsl"

#define CATCHER_GREY 0.4  // a shadow catcher counts as a surface this bright

float light_of(PartSums sums, vec3 direct_guide, vec3 indirect_guide)
{
  return luminance(direct_guide) * luminance(sums.direct) / max(sums.direct_weight, 1e-20) +
         luminance(indirect_guide) * luminance(sums.indirect) / max(sums.indirect_weight, 1e-20);
}

void main()
{
  Guides guides = guide_sums_at(HERE);
  PartSums specular = specular_sums_at(HERE);
  Caught caught = caught_at(HERE);
  float per_sample = 1.0 / tallies_at(HERE).samples;
  float lit = min((caught.light.x + caught.light.y + 1e-20) / (caught.unshadowed.x + caught.unshadowed.y + 1e-20), 2.0);
  Estimate it;
  it.diffuse = light_of(diffuse_sums_at(HERE), guides.direct_diffuse, guides.indirect_diffuse);
  it.diffuse = (it.diffuse + CATCHER_GREY * guides.catcher * lit) * per_sample;
  it.specular = light_of(specular, guides.direct_specular, guides.indirect_specular) * per_sample;
  it.has_specular = float(specular.paths > 0.0);
  it.emission = luminance(guides.emission) * per_sample;
  write_estimate(it);

  float coverage = max(guides.coverage, 1e-9);
  Outline outline;
  outline.normal = guides.normal / coverage;
  outline.depth = guides.depth / coverage;
  outline.brightness = displayed(luminance(guides.emission + guides.direct_diffuse + guides.direct_specular + 0.3 * guides.indirect_diffuse) * per_sample);
  outline.alpha = guides.alpha * per_sample;
  outline.difficulty = guides.difficulty / coverage;
  write_outline(outline);
}

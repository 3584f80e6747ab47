// Each signal's ratio of light to guide, with its weight, its noise and its hint.
#include "tracing/denoiser/means.glsl"

// A path under a brighter guide says more about the ratio, and weighs as the guide to this power.
#define POWERS vec4(0.3, 0.0, 0.75, 0.5)

vec4 ratio_of(vec3 light, float weight, vec3 guide, float gain)
{
  vec3 ratio = light / max(guide, 1e-30) * (luminance(guide) / max(weight, 1e-30));
  return weight > 1e-20 ? vec4(clamp(ratio, -1e12, 1e12), weight * gain) : vec4(0.0);
}

// The variance among a pixel's paths, over the square of their mean.
float spread_of(vec3 light, float weight, float squares)
{
  float sum = abs(luminance(light));
  return sum > 1e-15 ? clamp(squares / sum * (weight / sum) - 1.0, 0.0, 32.0) : 0.0;
}

void main()
{
  PartSums diffuse = diffuse_sums_at(HERE);
  PartSums specular = specular_sums_at(HERE);
#ifdef OF_CATCHERS
  Caught caught = caught_at(HERE);
  vec2 scale = 1.0 / (abs(around_at(HERE).unshadowed) + 1e-20);
  diffuse.direct = vec3(caught.light.x * scale.x);
  diffuse.indirect = vec3(caught.light.y * scale.y);
  diffuse.direct_weight = caught.unshadowed.x * scale.x;
  diffuse.indirect_weight = caught.unshadowed.y * scale.y;
  diffuse.direct_guide = diffuse.indirect_guide = vec3(1.0);
  // A ray is blocked or not, so its ratio is its own square.
  diffuse.direct_squares = diffuse.direct.x;
  diffuse.indirect_squares = diffuse.indirect.x;
#endif
  vec4 gains = pow(max(guide_means(guide_sums_at(HERE)), 1e-20), POWERS - 1.0);
  vec4 paths = vec4(diffuse.paths, diffuse.paths, specular.paths, specular.paths);
  Signals it;
  it.ratios = mat4(ratio_of(diffuse.direct, diffuse.direct_weight, diffuse.direct_guide, gains.x),
                   ratio_of(diffuse.indirect, diffuse.indirect_weight, diffuse.indirect_guide, gains.y),
                   ratio_of(specular.direct, specular.direct_weight, specular.direct_guide, gains.z),
                   ratio_of(specular.indirect, specular.indirect_weight, specular.indirect_guide, gains.w));
  // Few paths may agree by chance, and one always does.
  it.noise = 1.0 / clamp(paths, 1.0, 64.0) +
             vec4(spread_of(diffuse.direct, diffuse.direct_weight, diffuse.direct_squares),
                  spread_of(diffuse.indirect, diffuse.indirect_weight, diffuse.indirect_squares),
                  spread_of(specular.direct, specular.direct_weight, specular.direct_squares),
                  spread_of(specular.indirect, specular.indirect_weight, specular.indirect_squares));
  it.hints = vec4(diffuse.hints, specular.hints) / max(paths, 1.0);
  write_signals(it);
}

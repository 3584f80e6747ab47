// Each signal's ratio of light to guide, with its weight in w, and its noise.
// The inputs are `Sum`s of `pixels.py`.
#include "tracing/vectors.glsl"

// A path under a brighter guide says more about the ratio, and weighs as the guide to this power.
#define POWERS vec4(0.3, 0.0, 0.75, 0.5)

vec4 signal_of(vec4 light, vec3 lit_guide, float mean_guide, float power)
{
  vec3 ratio = light.rgb / max(lit_guide, 1e-30) * (luminance(lit_guide) / max(light.w, 1e-30));
  return light.w > 1e-20 ? vec4(clamp(ratio, -1e12, 1e12), light.w * pow(mean_guide, power - 1.0)) : vec4(0.0);
}

// The variance among a pixel's paths, over the square of their mean.
float spread_of(vec4 light, float squares)
{
  float sum = abs(luminance(light.rgb));
  return sum > 1e-15 ? clamp(squares / sum * (light.w / sum) - 1.0, 0.0, 32.0) : 0.0;
}

void main()
{
#define OWN(sums) texelFetch(sums, ivec2(gl_FragCoord.xy), 0)
  vec4 means = vec4(luminance(OWN(guide_0).rgb), luminance(OWN(guide_1).rgb),
                    luminance(OWN(guide_2).rgb), luminance(OWN(guide_3).rgb));
  means = max(means / OWN(counts).w, 1e-20);
  out_0 = signal_of(OWN(light_0), OWN(lit_guide_0).rgb, means.x, POWERS.x);
  out_1 = signal_of(OWN(light_1), OWN(lit_guide_1).rgb, means.y, POWERS.y);
  out_2 = signal_of(OWN(light_2), OWN(lit_guide_2).rgb, means.z, POWERS.z);
  out_3 = signal_of(OWN(light_3), OWN(lit_guide_3).rgb, means.w, POWERS.w);
  out_guides = means;
  // Few paths may agree by chance, and one always does.
  out_noise = 1.0 / clamp(OWN(counts).xxyy, 1.0, 64.0) +
              vec4(spread_of(OWN(light_0), OWN(lit_guide_0).w), spread_of(OWN(light_1), OWN(lit_guide_1).w),
                   spread_of(OWN(light_2), OWN(lit_guide_2).w), spread_of(OWN(light_3), OWN(lit_guide_3).w));
}

// Gives back what the denoiser took, where that exceeds the noise: a Wiener filter by local means
// (Lee 1980). So detail returns as the paths grow, whatever the networks do. A pixel that was
// judged alone would now and then pass by chance, and be a speck.
#include "tracing/denoiser/lanes.glsl"

#define DOUBLED_BAR_PATHS 16.0  // few paths say little of their variance
#define FEWEST_PATHS 3.5

void main()
{
  mat4 noisy = noisy_at(HERE).ratios;
  Signals it = signals_at(HERE);
  mat4 taken = noisy - it.ratios;
  vec4 per_path = features_at(HERE).per_path.xxyy;
  vec4 share = max(1.0 - (1.0 + DOUBLED_BAR_PATHS * per_path * per_path) * noises(HERE) / (takings(HERE) + 1e-30), 0.0);
  share *= step(per_path * per_path, vec4(1.0 / FEWEST_PATHS)) * step(1e-12, vec4(noisy[0].w, noisy[1].w, noisy[2].w, noisy[3].w));
  it.ratios = it.ratios + by_lane(taken, share);
  write_signals(it);
}

// Gives back what the denoiser took from a pixel, as far as that exceeds the pixel's noise: the
// non-negative garrote (Breiman 1995). So detail returns as the paths grow, whatever the networks do.
#include "tracing/pixels.glsl"

// The bar is one standard deviation, and higher with few paths, which say little of their variance.
#define DOUBLED_BAR_PATHS 12.0
#define FEWEST_PATHS 3.5

vec4 sizes_of(mat4 ratios)
{
  return vec4(length(ratios[0].rgb), length(ratios[1].rgb), length(ratios[2].rgb), length(ratios[3].rgb));
}

void main()
{
  // A pixel's own paths may agree by chance.
  vec4 variance = vec4(0.0);
  for (int tap = 0; tap < 9; tap++) {
    Signals beside = noisy_at(clamp(HERE + ivec2(tap % 3, tap / 3) - 1, ivec2(0), camera.size - 1));
    vec4 size = min(sizes_of(beside.ratios), 1e15);
    variance += size * size * beside.noise * (tap == 4 ? 0.6 : 0.05);
  }
  mat4 noisy = noisy_at(HERE).ratios;
  Signals it = signals_at(HERE);
  mat4 taken = noisy - it.ratios;
  vec4 per_path = features_at(HERE).per_path.xxyy;
  vec4 size = min(sizes_of(taken), 1e15);
  vec4 bar2 = variance * per_path * per_path * (1.0 + 3.0 * DOUBLED_BAR_PATHS * per_path * per_path);
  vec4 share = max(1.0 - bar2 / (size * size + 1e-30), 0.0);
  share *= step(per_path * per_path, vec4(1.0 / FEWEST_PATHS)) * step(1e-12, vec4(noisy[0].w, noisy[1].w, noisy[2].w, noisy[3].w));
  it.ratios = it.ratios + mat4(taken[0] * share.x, taken[1] * share.y, taken[2] * share.z, taken[3] * share.w);
  write_signals(it);
}

// The square of what the denoiser took from each signal, and of how much noise would explain.
vec4 squares_of(mat4 ratios)
{
  vec4 sizes = min(vec4(length(ratios[0].rgb), length(ratios[1].rgb), length(ratios[2].rgb), length(ratios[3].rgb)), 1e15);
  return sizes * sizes;
}

void main()
{
  Signals own = noisy_at(HERE);
  vec4 weights = vec4(own.ratios[0].w, own.ratios[1].w, own.ratios[2].w, own.ratios[3].w);
  vec4 per_path = features_at(HERE).per_path.xxyy;
  mat4 smoothed = signals_at(HERE).ratios;
  // Paths that all found nothing say little of their variance.
  vec4 noise = (squares_of(own.ratios) * own.noise + squares_of(smoothed) * per_path * per_path) * per_path * per_path;
  out_0 = squares_of(own.ratios - smoothed) * step(1e-12, weights);
  out_1 = noise * step(1e-12, weights);
}

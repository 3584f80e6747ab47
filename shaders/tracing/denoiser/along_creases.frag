// A pixel in a crease is like none of a level's taps, which lie in eight fixed directions, and
// would be a speck. So it is averaged along the crease's own direction.
#include "tracing/denoiser/lanes.glsl"

#define HALVING_PATHS 32.0  // with so many, half of that mean is taken

void add_tap(inout mat4 sum, inout vec4 total, vec2 place, float weight)
{
  mat4 tap = signals_at(clamp(ivec2(place), ivec2(0), push_size - 1)).ratios;
  vec4 weights = weight * step(1e-12, vec4(tap[0].w, tap[1].w, tap[2].w, tap[3].w));
  sum = sum + by_lane(tap, weights);
  total += weights;
}

void main()
{
  vec3 tensor = creases(HERE).xyz;
  float strength = tensor.x + tensor.z;
  float anisotropy = length(vec2(tensor.x - tensor.z, 2.0 * tensor.y));
  float slope = -tensor.y / (0.5 * (abs(tensor.x - tensor.z) + anisotropy) + 1e-20);
  vec2 along = tensor.x > tensor.z ? vec2(0.0, 1.0) : vec2(1.0, 0.0);

  mat4 sum = mat4(0.0);
  vec4 total = vec4(0.0);
  int tap = -CREASE_REACH;
  do {
    float aside = slope * float(tap);
    float weight = 1.0 - abs(float(tap)) / float(CREASE_REACH + 1);
    vec2 place = vec2(HERE) + along * float(tap) + along.yx * floor(aside);
    add_tap(sum, total, place, weight * (1.0 - fract(aside)));
    add_tap(sum, total, place + along.yx, weight * fract(aside));
  } while (++tap <= CREASE_REACH);

  vec4 per_path = features_at(HERE).per_path.xxyy;
  vec4 share = step(1e-6, total) * per_path * per_path / (per_path * per_path + 1.0 / HALVING_PATHS);
  share *= smoothstep(0.005, 0.03, strength) * smoothstep(0.7, 1.0, anisotropy / (strength + 1e-20));
  Signals it = signals_at(HERE);
  it.ratios = by_lane(it.ratios, 1.0 - share) + by_lane(sum, share / max(total, 1e-6));
  write_signals(it);
}

// One level of an edge-avoiding a-trous filter (Dammertz and others 2010). Each lane of a vec4 is
// one signal. Two small fitted networks set what such a filter leaves to hand tuning: how strict to
// be in this pixel, and how much of the blurred result to take. `tools/fit_denoiser/twin.py` is its twin.
#include "tracing/denoiser/lanes.glsl"
#include "tracing/pixels.glsl"

struct Pixel {
  mat4 signals;  // a ratio and its weight in each column
  vec4 weights;
  vec4 light;
  vec4 tint;
  vec4 noise;
  vec4 hints;
  Features features;
  float is_inside;
};

Pixel pixel_of(ivec2 place, Signals own)
{
  ivec2 inside = clamp(place, ivec2(0), camera.size - 1);
  Pixel it;
  it.signals = own.ratios;
  it.is_inside = float(all(equal(place, inside)));
  it.weights = vec4(own.ratios[0].w, own.ratios[1].w, own.ratios[2].w, own.ratios[3].w) * it.is_inside;
  it.light = abs(vec4(0.2126, 0.7152, 0.0722, 0.0) * own.ratios);
  it.tint = vec4(TINT_WEIGHT, 0.0, -TINT_WEIGHT, 0.0) * own.ratios;
  it.noise = own.noise;
  it.hints = own.hints;
  it.features = features_at(inside);
  return it;
}

// A source holds every pixel, or with a spacing of 2 every second one.
Pixel tap_at(ivec2 place)
{
  return pixel_of(place, taps_at(clamp(place, ivec2(0), camera.size - 1) >> (push_tap_spacing - 1)));
}

// In the camera's space.
vec3 position_of(ivec2 place, float depth)
{
  vec2 across = ((2.0 * vec2(place) + 1.0) / vec2(camera.size) - 1.0) * camera.window.xy + camera.window.zw;
  return vec3(across * (camera.pixel_width.y > 0.0 ? depth : 1.0), -depth);
}

mat4 rectified(mat4 x)
{
  return mat4(max(x[0], 0.0), max(x[1], 0.0), max(x[2], 0.0), max(x[3], 0.0));
}

vec4 bounded_exp2(vec4 x)
{
  return exp2(clamp(x, -10.0, 14.0));
}

// What the pixel asks of its taps.
struct Strictness {
  vec3 normal;
  float height;
  float per_lift;
  vec4 slack;  // light below this is too faint to tell pixels apart
  vec4 plane;
  vec4 turn;
  vec4 range;
  vec4 hint;
};

struct TapSums {
  mat4 signals;
  vec4 hints;
  vec4 weights;
  vec4 kernels;
  vec4 differences;
  vec4 alike;
};

// How unlike the pixel a tap is.
struct Distance {
  vec4 apart;  // in halvings of its weight
  vec4 difference;  // in light
  vec4 alike;  // in shape, from 0 to 1
};

Distance distance_to(Pixel own, Strictness asked, Pixel tap, ivec2 place, vec4 bend)
{
  vec4 both = step(TINY, own.weights) * step(TINY, tap.weights);
  vec2 turn = tap.features.normal - own.features.normal;
  float turn2 = dot(turn, turn);
  float lift = min(abs(dot(asked.normal, position_of(place, tap.features.depth)) - asked.height) * asked.per_lift, 30.0);
  Distance it;
  it.difference = both * (abs(tap.light - own.light) + abs(tap.tint - own.tint)) / (tap.light + own.light + asked.slack);
  it.apart = asked.plane * lift * lift + asked.turn * turn2 + asked.hint * both * abs(tap.hints - own.hints);
  it.apart += (asked.range * it.difference + bend) / (own.noise + tap.noise);
  it.apart.zw += 8.0 * abs(tap.features.roughness - own.features.roughness);
  it.alike = both / (1.0 + lift * lift + 50.0 * turn2);
  return it;
}

// A tap whose opposite is refused would drag a slope to one side.
vec4 lopsidedness(Distance own, Distance opposite, Pixel other)
{
  return max(mix(vec4(REFUSED), min(opposite.apart, REFUSED), step(TINY, other.weights)) - own.apart, 0.0);
}

void add_tap(inout TapSums sum, Pixel tap, Distance found, vec4 gain)
{
  vec4 share = exp2(max(gain - found.apart, LEAST_EXPONENT)) * tap.is_inside;
  vec4 weight = share * tap.weights;
  sum.signals = sum.signals + by_lane(tap.signals, weight);
  sum.hints += tap.hints * weight;
  sum.weights += weight;
  sum.kernels += share;
  sum.differences += found.alike * found.difference;
  sum.alike += found.alike;
}

void main()
{
  ivec2 place = HERE * push_spacing;
  vec4 guide = guide_means_at(place).means;
  if (dot(guide, vec4(1.0)) < LEAST_GUIDE) {
    discard;  // the target holds zeros there
  }
  float stride = float(push_stride);
  Pixel own = pixel_of(place, signals_at(place >> (push_own_spacing - 1)));
  Features features = own.features;
  vec4 per_path = features.per_path.xxyy;
  vec4 has = step(TINY, own.weights);
  float total = dot(guide, own.light) + features.emission + TINY;
  vec4 log_noise = log2(own.noise);

  mat4 hidden = rectified(fitted.first_biases + read_pixel(
      0.5 * log_noise, own.hints, sqrt(guide * own.light / total + 1e-4), features.traits,
      vec4(features.per_path, features.difficulty, features.roughness),
      vec4(own.light.xz / (1.0 + own.light.xz), has.xz),
      vec4(0.5 * log2(features.per_path), push_is_catcher, features.emission / total)));
  mat4 strictness = choose_strictness(hidden[0], hidden[1], hidden[2], hidden[3]);
  mat4 shape = choose_shape(hidden[0], hidden[1], hidden[2], hidden[3]);

  Strictness asked;
  float size2 = dot(own.features.normal, own.features.normal);
  asked.normal = vec3(2.0 * own.features.normal, 1.0 - size2) / (1.0 + size2);
  asked.height = dot(asked.normal, position_of(place, own.features.depth));
  asked.per_lift = (1.0 - features.traits.x) / (pixel_width_at(features.depth) * (1.0 + 0.1 * stride));
  asked.slack = min(0.05 * total / guide, 1e12) + TINY;
  asked.plane = 0.02 + bounded_exp2(strictness[0]);
  asked.turn = bounded_exp2(strictness[1]);
  asked.range = bounded_exp2(strictness[2]);
  asked.hint = bounded_exp2(strictness[3]);
  vec4 per_bend = bounded_exp2(shape[0]);
  vec4 along = bounded_exp2(shape[1]);
  vec4 across = bounded_exp2(shape[2]);
  vec4 symmetry = 1.0 / (1.0 + bounded_exp2(-choose_symmetry(hidden[0], hidden[1], hidden[2], hidden[3])));
  vec4 gain = min(shape[3] + fitted.gain_bias, 6.0) - stride * stride / (PATHS_TO_CONVERGE * per_path * per_path);

  TapSums sum;
  sum.signals = by_lane(own.signals, own.weights);
  sum.hints = own.hints * own.weights;
  sum.weights = own.weights;
  sum.kernels = vec4(1.0);
  sum.differences = sum.alike = vec4(0.0);
  vec4 least_bend = vec4(1.0);
  int pair = 0;
  do {
    ivec2 offset = pair == 0 ? ivec2(0, 1) : ivec2(1, pair - 2);
    // Onto the grid of the taps' source, rounding outwards.
    int rounding = push_tap_spacing - 1;
    ivec2 ahead = (place + push_stride * offset + rounding * max(offset, 0)) & ~rounding;
    ivec2 behind = (place - push_stride * offset + rounding * max(-offset, 0)) & ~rounding;
    Pixel first = tap_at(ahead);
    Pixel second = tap_at(behind);
    // A steady slope does not bend, and comes to no harm in a blur.
    vec4 all_three = has * step(TINY, first.weights) * step(TINY, second.weights);
    vec4 ends = 0.5 * (first.light + second.light);
    vec4 bend = all_three * abs(ends - own.light) / (ends + own.light + asked.slack);
    least_bend = min(least_bend, bend + 1.0 - all_three);
    vec2 way = vec2(offset);
    vec2 slant = vec2(dot(way, asked.normal.xy), way.x * asked.normal.y - way.y * asked.normal.x);
    vec4 own_gain = gain - along * slant.x * slant.x - across * slant.y * slant.y - 0.5 * dot(way, way);
    Distance to_first = distance_to(own, asked, first, ahead, per_bend * bend);
    Distance to_second = distance_to(own, asked, second, behind, per_bend * bend);
    add_tap(sum, first, to_first, own_gain - symmetry * lopsidedness(to_first, to_second, second));
    add_tap(sum, second, to_second, own_gain - symmetry * lopsidedness(to_second, to_first, first));
  } while (++pair < 4);

  vec4 per_weight = 1.0 / (sum.weights + TINY);
  mat4 blurred = by_lane(sum.signals, per_weight);
  vec4 light = abs(vec4(0.2126, 0.7152, 0.0722, 0.0) * blurred);
  vec4 hint_change = sum.hints * per_weight - own.hints;
  hidden = rectified(fitted.second_biases + read_taps(
      hidden[0], hidden[1], hidden[2], hidden[3],
      3.0 * (light - own.light) / (light + own.light + asked.slack),
      2.0 * sqrt(sum.differences / (sum.alike + 0.01) + 1e-4), 2.0 * sqrt(least_bend + 1e-4),
      own.weights * per_weight, hint_change));
  mat4 response = choose_result(hidden[0], hidden[1], hidden[2], hidden[3]);

  vec4 plenty = 1.0 / (PLENTY_OF_PATHS * per_path * per_path);
  vec4 taken = 1.0 - has + has / ((1.0 + bounded_exp2(-response[0])) * (1.0 + plenty * plenty));
  mat4 result = by_lane(own.signals, 1.0 - taken) + by_lane(blurred, taken);
  vec4 weights = mix(own.weights, sum.weights / sum.kernels, taken) * exp2(clamp(response[1], -3.0, 3.0));
  Signals it;
  it.ratios = mat4(vec4(result[0].rgb, weights.x), vec4(result[1].rgb, weights.y),
                   vec4(result[2].rgb, weights.z), vec4(result[3].rgb, weights.w));
  it.noise = exp2(clamp(log_noise + response[2], -6.0, 6.0));
  it.hints = own.hints + taken * hint_change + response[3];
  write_signals(it);
}

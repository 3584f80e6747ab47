// Runs one level of the filter, or its derivative, on eight pixels at a time.
// `native.py` defines the sizes, and writes the two included bodies.
#include <cmath>
#include <cstring>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

typedef float V __attribute__((vector_size(32)));
typedef int Whole __attribute__((vector_size(32)));
constexpr int LANES = 8, PLACES = 9;  // a pixel and its taps
#define INLINE static inline __attribute__((always_inline))

INLINE V all(float x) { return V{x, x, x, x, x, x, x, x}; }
INLINE V least(V a, V b) { return a < b ? a : b; }
INLINE V most(V a, V b) { return a > b ? a : b; }
INLINE V at_least(V a, V b) { return a >= b ? all(1) : all(0); }

INLINE V root(V x)
{
  return V{sqrtf(x[0]), sqrtf(x[1]), sqrtf(x[2]), sqrtf(x[3]), sqrtf(x[4]), sqrtf(x[5]), sqrtf(x[6]), sqrtf(x[7])};
}

INLINE V power_of_2(V x)
{
  Whole exponent = __builtin_convertvector(x + 127.5f, Whole);
  V rest = (x + 127.f - __builtin_convertvector(exponent, V)) * 0.693147f;
  return V(exponent << 23) * (1.f + rest * (1.f + rest * (0.5f + rest * (1.f / 6 + rest * (1.f / 24)))));
}

static void forward(const V *state, const V *fixed, const float *weight, V *__restrict out)
{
#include "forward.inc"
}

static void backward(const V *state, const V *fixed, const float *weight, const V *out,
                     V *__restrict state_slope, V *__restrict weight_slope)
{
#include "backward.inc"
}

// `rows` gives each pixel's PLACES rows of `states`, and then of `features`. Without `slopes`, it
// fills `results`; with them, it reads the results' slopes there.
extern "C" void level(int pixels, const int *rows, const float *states, const float *features,
                      const float *weights, float *results, float *slopes, float *weight_slopes)
{
  V state[PLACES * STATE], fixed[PLACES * FEATURES], out[STATE], state_slope[PLACES * STATE];
  V weight_slope[WEIGHTS] = {};
#ifdef __SSE__
  _mm_setcsr(_mm_getcsr() | 0x8040);  // numbers too small for a float count as 0, as on a GPU
#endif
  for (int first = 0; first < pixels; first += LANES) {
    auto for_each = [&](int places, int skipped, int size, auto act) {
      for (int lane = 0; lane < LANES; lane++)
        for (int place = 0; place < places; place++) {
          int row = skipped < 0 ? first + lane : rows[(first + lane) * 2 * PLACES + skipped + place];
          for (int i = 0, end = place && skipped ? TAP_FEATURES : size; i < end; i++)
            act(place * size + i, lane, row * size + i);
        }
    };
    for_each(PLACES, 0, STATE, [&](int i, int lane, int at) { state[i][lane] = states[at]; });
    for_each(PLACES, PLACES, FEATURES, [&](int i, int lane, int at) { fixed[i][lane] = features[at]; });
    if (!slopes) {
      forward(state, fixed, weights, out);
      for_each(1, -1, STATE, [&](int i, int lane, int at) { results[at] = out[i][lane]; });
      continue;
    }
    for_each(1, -1, STATE, [&](int i, int lane, int at) { out[i][lane] = results[at]; });
    memset(state_slope, 0, sizeof state_slope);
    backward(state, fixed, weights, out, state_slope, weight_slope);
    for_each(PLACES, 0, STATE, [&](int i, int lane, int at) { slopes[at] += state_slope[i][lane]; });
  }
  for (int i = 0; slopes && i < WEIGHTS; i++)
    for (int lane = 0; lane < LANES; lane++)
      weight_slopes[i] += weight_slope[i][lane];
}

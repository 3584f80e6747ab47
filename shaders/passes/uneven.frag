// 1 in each pixel whose 2 x 2 samples do not line up with those around them, and else 0.

// A step of this share goes unnoticed, and makes a pixel wrong by at most a quarter of it.
#define COLOR_STEP 0.08
#define DARKEST 0.02  // below this, a step counts as if the colour were this bright
#define DEPTH_BEND 0.25  // of the slope: a round surface stays below it until its outline

vec4 sample_at(ivec2 texel)
{
  return texelFetch(samples, clamp(texel, ivec2(0), textureSize(samples, 0) - 1), 0);
}

bool color_bends(ivec2 start, ivec2 stride)
{
  vec4 b = sample_at(start);
  vec4 c = sample_at(start + stride);
  vec4 before = sample_at(start - stride) - 2.0 * b + c;
  vec4 after = b - 2.0 * c + sample_at(start + 2 * stride);
  return any(greaterThan(max(abs(before), abs(after)), COLOR_STEP * max(min(b, c), DARKEST)));
}

void main()
{
  ivec2 first = 2 * ivec2((screen * 0.5 + 0.5) * vec2(textureSize(samples, 0) / 2));
#ifdef IN_DEPTH
  // A plane's depth is linear on the screen. The diagonal crosses every row and every column.
  float middle = sample_at(first).r;
  float before = middle - sample_at(first - 1).r;
  float after = sample_at(first + 1).r - middle;
  float allowed = DEPTH_BEND * abs(after + before) + push_least_step.x + push_least_step.y * middle;
  out_color = vec4(float(abs(after - before) > allowed));
#else
  bool rising = color_bends(first, ivec2(1, 1));
  bool falling = color_bends(first + ivec2(0, 1), ivec2(1, -1));
  out_color = vec4(float(rising || falling));
#endif
}

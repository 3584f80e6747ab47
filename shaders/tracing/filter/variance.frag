// The noise of each signal's ratio, from how it bends between neighbours. An edge bends it only
// across itself, so the calmest of four directions counts.
void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  ivec2 last = textureSize(ratios, 0) - 1;
  vec4 own = texelFetch(ratios, texel, 0);
#define AT(x, y) texelFetch(ratios, clamp(texel + ivec2(x, y), ivec2(0), last), 0)
#define BEND(x, y, i, j) (AT(x - i, y - j) + AT(x + i, y + j) - 2.0 * AT(x, y))
#define SQUARE(x, y, i, j) (BEND(x, y, i, j) * BEND(x, y, i, j))
#define ROW_OF(y, i, j) (SQUARE(-1, y, i, j) + SQUARE(0, y, i, j) + SQUARE(1, y, i, j))
#define ALONG(i, j) (ROW_OF(-1, i, j) + ROW_OF(0, i, j) + ROW_OF(1, i, j))
  // White noise bends by 6 times its variance.
  out_variance = min(min(ALONG(1, 0), ALONG(0, 1)), min(ALONG(1, 1), ALONG(1, -1))) / (6.0 * 9.0);
}

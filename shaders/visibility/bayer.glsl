// A texel's place in a Bayer matrix of 2^levels a side, which as many levels of a blur average out.
float bayer_rank(ivec2 texel, int levels)
{
  ivec2 bits = ivec2(texel.x ^ texel.y, texel.y);
  ivec2 ranks = 16 * (bits & 1) + 4 * ((bits >> 1) & 1) + ((bits >> 2) & 1);
  return float((2 * ranks.x + ranks.y) >> (6 - 2 * levels));
}

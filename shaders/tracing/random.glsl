// Sobol points, shuffled and scrambled by hashing (Burley 2020). A sample's index runs along a Z
// curve over the pixels, so every block of neighbours is stratified (Ahmed and Wonka 2020).
#include "lib/sampling.glsl"
#include "tracing/directions.glsl"

uint hashed(uint x)
{
  x = (x ^ (x >> 16u)) * 0x7FEB352Du;
  x = (x ^ (x >> 15u)) * 0x846CA68Bu;
  return x ^ (x >> 16u);
}

// Each bit changes only with those below it, which on mirrored bits is Owen's scrambling.
uint scrambled(uint x, uint seed)
{
  x ^= x * 0x3D20ADEAu;
  x = (x + seed) * ((seed >> 16u) | 1u);
  x ^= x * 0x05526C56u;
  return x ^ (x * 0x53A22864u);
}

// Different dimensions are independent, and so are the draws of different seeds.
vec2 random_pair(int sample_index, int dimension)
{
  uint key = hashed(uint(push_seed) * 64u + uint(dimension) + 1u);
  uint first = mirrored_bits(scrambled(mirrored_bits(uint(sample_index)), key));
  // Sobol's second matrix is Pascal's triangle modulo 2.
  uint second = first ^ (first >> 16u);
  second ^= (second >> 8u) & 0x00FF00FFu;
  second ^= (second >> 4u) & 0x0F0F0F0Fu;
  second ^= (second >> 2u) & 0x33333333u;
  second ^= (second >> 1u) & 0x55555555u;
  uint x = mirrored_bits(scrambled(first, hashed(key)));
  uint y = mirrored_bits(scrambled(second, hashed(key + 1u)));
  return vec2(float(int(x >> 8u)), float(int(y >> 8u))) / 16777216.0;
}

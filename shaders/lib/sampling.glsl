// The twin of `model/sampling.py`.
#include "lib/constants.glsl"

uint mirrored_bits(uint bits)
{
  bits = (bits << 16u) | (bits >> 16u);
  bits = ((bits & 0x00FF00FFu) << 8u) | ((bits >> 8u) & 0x00FF00FFu);
  bits = ((bits & 0x0F0F0F0Fu) << 4u) | ((bits >> 4u) & 0x0F0F0F0Fu);
  bits = ((bits & 0x33333333u) << 2u) | ((bits >> 2u) & 0x33333333u);
  return ((bits & 0x55555555u) << 1u) | ((bits >> 1u) & 0x55555555u);
}

float radical_inverse(uint index)
{
  return float(mirrored_bits(index) >> 8u) / 16777216.0;
}

vec2 hammersley(int index, float total)
{
  return vec2((float(index) + 0.5) / total, radical_inverse(uint(index)));
}

vec3 uniform_sphere(vec2 point)
{
  float radius = 2.0 * sqrt(point.x * (1.0 - point.x));
  return vec3(radius * cos(TAU * point.y), radius * sin(TAU * point.y), 1.0 - 2.0 * point.x);
}

// Takes +Z to `n`, which must not be the nadir. It twists only around there.
mat3 frame_around(vec3 n)
{
  // -1 / (1 + z), without the cancellation below the horizon.
  float shear = n.z > 0.0 ? -1.0 / (1.0 + n.z) : (n.z - 1.0) / dot(n.xy, n.xy);
  return mat3(vec3(1.0 + n.x * n.x * shear, n.x * n.y * shear, -n.x),
              vec3(n.x * n.y * shear, 1.0 + n.y * n.y * shear, -n.y),
              n);
}

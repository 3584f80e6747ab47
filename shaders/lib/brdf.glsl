// The twin of `model/brdf.py`.
#include "lib/constants.glsl"

// Keeps a mirror's D finite in single precision.
#define MIN_ALPHA_SQUARED 1e-12

// `sin2` is 1 - NoH^2, passed in because subtracting it here would lose a sharp highlight.
float D_GGX(float sin2, float roughness)
{
  float a = roughness * roughness;
  float a2 = max(a * a, MIN_ALPHA_SQUARED);
  float d = sin2 + (1.0 - sin2) * a2;
  return a2 / (PI * d * d);
}

// G / (4 NoL NoV)
float V_Schlick(float NoV, float NoL, float k)
{
  return 0.25 / ((NoL * (1.0 - k) + k) * (NoV * (1.0 - k) + k));
}

float lamp_k(float roughness)
{
  return (roughness + 1.0) * (roughness + 1.0) / 8.0;
}

float dielectric_F0(float ior)
{
  float ratio = (1.0 - ior) / (1.0 + ior);
  return ratio * ratio;
}

float fifth_power(float x)
{
  float square = x * x;
  return square * square * x;
}

// The half vector, and 1 - NoH^2 in w.
vec4 half_vector(vec3 n, vec3 v, vec3 l)
{
  vec3 sum = v + l;
  vec3 h = sum * inversesqrt(max(dot(sum, sum), 1e-20));
  vec3 NxH = cross(n, h);
  return vec4(h, dot(n, h) > 0.0 ? min(dot(NxH, NxH), 1.0) : 1.0);
}

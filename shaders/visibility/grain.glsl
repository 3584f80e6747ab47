// How far a blur may trust taps that differ from its centre by so many grains.
vec4 trust_in(vec4 grains_squared)
{
  vec4 trust = max(1.0 - 0.25 * grains_squared, 0.0);
  return trust * trust;
}

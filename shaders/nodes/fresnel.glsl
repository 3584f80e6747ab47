// Reflectance as a function of the viewing angle.

// The exact unpolarised reflectance. A negative `side` looks from within the denser medium.
float node_fresnel_dielectric(float cosine, float ior, float side)
{
  float ratio = side < 0.0 ? 1.0 / ior : ior;
  float squared = ratio * ratio - 1.0 + cosine * cosine;
  if (squared <= 0.0) {
    return 1.0;
  }
  float g = sqrt(squared);
  float across = (g - cosine) / (g + cosine);
  float along = (cosine * (g + cosine) - 1.0) / (cosine * (g - cosine) + 1.0);
  return 0.5 * across * across * (1.0 + along * along);
}

// A metal's reflectance head on, from its complex index of refraction.
vec3 node_fresnel_conductor(vec3 n, vec3 k)
{
  return ((n - 1.0) * (n - 1.0) + k * k) / ((n + 1.0) * (n + 1.0) + k * k);
}

// What it reflects at a cosine of 1 / 7, over what Schlick's curve gives there.
vec3 node_fresnel_edge_tint(vec3 n, vec3 k)
{
  float c = 1.0 / 7.0;
  float sin2 = 1.0 - c * c;
  vec3 real = n * n - k * k - sin2;
  vec3 size = sqrt(real * real + 4.0 * n * n * k * k);
  vec3 mixed = 2.0 * c * sqrt(max(0.5 * (size + real), 0.0));
  vec3 across = (size + c * c - mixed) / (size + c * c + mixed);
  vec3 common_part = size * c * c + sin2 * sin2;
  vec3 along = across * (common_part - mixed * sin2) / (common_part + mixed * sin2);
  return 0.5 * (across + along) / mix(node_fresnel_conductor(n, k), vec3(1.0), pow(1.0 - c, 5.0));
}

float node_fresnel_facing(float cosine, float blend)
{
  float b = clamp(blend, 0.0, 0.99999);
  return 1.0 - pow(max(cosine, 1e-20), b < 0.5 ? 2.0 * b : 0.5 / (1.0 - b));
}

#include "lib/brdf.glsl"

// OCCT raises to the tenth power where Schlick has the fifth.
float occt_fresnel_weight(float cosine)
{
  return fifth_power((1.0 - cosine) * (1.0 - cosine));
}

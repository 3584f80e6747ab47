// The world's light on the cards, in a byte for each colour. A half stands for all of it.

vec3 shade_scale(vec3 whole)
{
  return whole + 0.05 * shadows.cards.z;
}

vec3 encoded_shade(vec3 light, vec3 whole)
{
  vec3 root = sqrt(max(light, 0.0) / shade_scale(whole));
  return root / (1.0 + root);
}

vec3 decoded_shade(vec3 code, vec3 whole)
{
  vec3 root = code / max(1.0 - code, 0.01);
  return root * root * shade_scale(whole);
}

// On a scale like a display's, from 0 to 1.
float displayed(float light)
{
  return sqrt(max(light, 0.0) / (max(light, 0.0) + 0.5));
}

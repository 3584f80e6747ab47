float luminance(vec3 color)
{
  return dot(color, vec3(0.2126, 0.7152, 0.0722));
}

float largest(vec3 v)
{
  return max(v.x, max(v.y, v.z));
}

vec3 unit_or(vec3 v, vec3 fallback)
{
  float size = largest(abs(v));
  return size > 1e-30 ? normalize(v / size) : fallback;
}

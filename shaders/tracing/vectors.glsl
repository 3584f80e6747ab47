float luminance(vec3 color)
{
  return dot(color, vec3(0.2126, 0.7152, 0.0722));
}

float average(vec3 color)
{
  return dot(color, vec3(1.0 / 3.0));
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

// Veach's power heuristic: the share of a path that goes to the first of two ways to find it.
float mis_weight(float pdf, float other_pdf)
{
  float ratio = min(other_pdf / max(pdf, 1e-15), 1e15);
  return 1.0 / (1.0 + ratio * ratio);
}

// Surely beyond the surface that a ray has hit at `t`.
float past(float t)
{
  return t * (1.0 + 4e-6) + 1e-9;
}

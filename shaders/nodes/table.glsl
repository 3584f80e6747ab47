// Ramps and curves. A table is `count` evenly spaced rows of the material's values, from row `start`.

float node_table_share(float x, float left, float right)
{
  return x >= right ? 1.0 : max(x - left, 0.0) / max(right - left, 1e-12);
}

// Beyond 0 and 1, this carries on along the first or last segment.
vec4 node_table_extended(int start, int count, float x)
{
  float place = x * float(count - 1);
  int row = clamp(int(clamp(place, 0.0, float(count))), 0, count - 2);
  vec4 left = VALUE(start + row);
  return left + (VALUE(start + row + 1) - left) * (place - float(row));
}

vec4 node_table_at(int start, int count, float x)
{
  return node_table_extended(start, count, clamp(x, 0.0, 1.0));
}

// `domain` is the first row's input, 1 / the inputs' span, and whether the curves extrapolate.
vec3 node_table_curves(int start, int count, vec3 value, vec3 domain)
{
  vec3 x = (value - domain.x) * domain.y;
  x = domain.z > 0.0 ? x : clamp(x, 0.0, 1.0);
  return vec3(node_table_extended(start, count, x.r).r,
              node_table_extended(start, count, x.g).g,
              node_table_extended(start, count, x.b).b);
}

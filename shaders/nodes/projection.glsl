// How the Image Texture node wraps a picture around the unit cube.

#include "nodes/math.glsl"

vec2 node_projection_tube(vec3 p)
{
  return vec2(0.5 - node_math_angle(p.x - 0.5, p.y - 0.5) / radians(360.0), p.z);
}

vec2 node_projection_sphere(vec3 p)
{
  float height = node_math_divide(p.z - 0.5, length(p - 0.5));
  return vec2(node_projection_tube(p).x, 1.0 - acos(clamp(height, -1.0, 1.0)) / radians(180.0));
}

// The shares of the pictures that face X, Y and Z.
vec3 node_projection_box(vec3 normal, float blend)
{
  vec3 n = abs(normal) / dot(abs(normal), vec3(1.0));
  float limit = 0.5 + 0.5 * blend;
  // Each axis's share against the next axis alone: X against Y, Y against Z, Z against X.
  vec3 duel = node_math_divide(n, n + n.yzx);
  duel = clamp((duel - 0.5) / max(blend, 1e-6) + 0.5, 0.0, 1.0);
  vec3 margin = n - (1.0 - limit) * (1.0 - n);  // negative for an axis that hardly shows
  vec3 alone = step(1.0, duel) * step(duel.zxy, vec3(0.0));
  if (any(notEqual(alone, vec3(0.0)))) {
    return alone;
  }
  if (margin.z < 0.0) {
    return vec3(duel.x, 1.0 - duel.x, 0.0);
  }
  if (margin.x < 0.0) {
    return vec3(0.0, duel.y, 1.0 - duel.y);
  }
  if (margin.y < 0.0) {
    return vec3(1.0 - duel.z, 0.0, duel.z);
  }
  return margin / blend;
}

// Normal maps, bump and tangents.

#include "nodes/vector.glsl"

// The inverse transpose up to a positive factor, which is chosen to keep tiny objects in range.
vec3 node_normal_to_world(vec3 n, mat3 to_world)
{
  mat3 m = to_world * (1.0 / (length(to_world[0]) + length(to_world[1]) + length(to_world[2])));
  mat3 cofactors = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
  return cofactors * n * (dot(m[0], cofactors[0]) < 0.0 ? -1.0 : 1.0);
}

// The frame is built in object space, where the map was baked, so any scale keeps it right.
vec3 node_normal_from_tangent(Point point, vec3 mapped, float strength, vec4 tangent, mat3 to_world)
{
  vec3 n = normalize(point.normal * to_world) * point.facing;
  vec3 bitangent = cross(n, tangent.xyz) * tangent.w;
  vec3 bent = strength * (mapped.x * tangent.xyz + mapped.y * bitangent) +
              mix(1.0, mapped.z, clamp(strength, 0.0, 1.0)) * n;
  return node_vector_unit(node_normal_to_world(bent, to_world) * point.facing, point.normal);
}

vec3 node_normal_from_world(Point point, vec3 mapped, float strength)
{
  vec3 bent = node_vector_unit(mapped, vec3(0.0)) * point.facing;
  return node_vector_unit(mix(point.normal, bent, max(strength, 0.0)), point.normal);
}

// Mikkelsen's surface gradient, from the height's change between neighbouring pixels.
vec3 node_normal_bump(Point point, vec3 n, vec3 step_x, vec3 step_y, vec2 rise, float scale, float strength)
{
  vec3 across_x = cross(step_y, n);
  vec3 across_y = cross(n, step_x);
  float area = dot(step_x, across_x);
  vec3 slope = rise.x * across_x + rise.y * across_y;
  vec3 bent = area == 0.0 ? n : node_vector_unit(n - point.facing * scale * slope / area, n);
  return node_vector_unit(mix(n, bent, max(strength, 0.0)), n);
}

vec3 node_normal_tangent(vec3 direction, mat3 to_world, vec3 n)
{
  vec3 side = cross(node_normal_to_world(direction, to_world), n);
  return cross(n, node_vector_unit(side, vec3(0.0)));
}

// Numbers from 0 to 1 that look random, and are the ones that Blender draws for the same place.

#include "nodes/perlin.glsl"

// 1 for each axis that a texture of these dimensions has.
vec4 node_hash_axes(int dimensions)
{
  return vec4(lessThan(ivec4(0, 1, 2, 3), ivec4(dimensions)));
}

// Of the bits of the first `count` components.
float node_hash_number(vec4 key, int count)
{
  uvec4 bits = floatBitsToUint(key) * uvec4(node_hash_axes(count));
  return float(node_perlin_hash(bits, count)) / 4294967295.0;
}

// Further channels come from one more component, or from a shuffle where there is no room for it.
vec3 node_hash_color(vec4 key, int count)
{
  vec4 green = key.zxwy;
  vec4 blue = key.wzyx;
  if (count < 4) {
    green = blue = key;
    green[count] = 1.0;
    blue[count] = 2.0;
  }
  int longer = min(count + 1, 4);
  return vec3(node_hash_number(key, count), node_hash_number(green, longer), node_hash_number(blue, longer));
}

// A point in the unit cell, and its colour, by Jenkins's hash: Voronoi before Blender 5.0.
vec4 node_hash_jenkins_point(ivec4 cell, int dimensions)
{
  vec4 key = vec4(cell);
  if (dimensions < 4) {
    return vec4(node_hash_color(key, dimensions), 0.0);
  }
  return vec4(node_hash_number(key, 4), node_hash_number(key.wxyz, 4),
              node_hash_number(key.zwxy, 4), node_hash_number(key.yzwx, 4));
}

// The PCG hashes of Jarzynski and Olano (2020), with signed shifts: Voronoi from Blender 5.0.
uvec4 node_hash_pcg_round(uvec4 s, int dimensions)
{
  s.x += s.y * (dimensions == 2 ? 1664525u : dimensions == 3 ? s.z : s.w);
  s.y += s.x * (dimensions == 2 ? 1664525u : s.z);
  s.z += s.x * s.y;
  s.w += s.y * s.z;
  return s;
}

vec4 node_hash_pcg_point(ivec4 cell, int dimensions)
{
  uvec4 s = node_hash_pcg_round(uvec4(cell) * 1664525u + 1013904223u, dimensions);
  s = node_hash_pcg_round(s ^ uvec4(ivec4(s) >> 16), dimensions);
  return vec4(ivec4(s & 0x7fffffffu)) / 2147483647.0;
}

// The Gabor Texture node: windowed waves at random places (Lagae and others 2009), summed as
// complex numbers so that phase and intensity come apart (Tricard and others 2019).

#include "nodes/hash.glsl"

#define NODE_GABOR_IMPULSES 8  // in each cell

// Each impulse has three keys: for its direction, its place and its sign.
vec4 node_gabor_key(vec3 cell, int number, int dimensions)
{
  return dimensions == 2 ? vec4(cell.xy, float(number), 0.0) : vec4(cell, float(number));
}

// `angles` are from the Z axis and around it.
vec3 node_gabor_direction(vec4 key, vec2 angles, float disorder, int dimensions)
{
  vec2 random = dimensions == 2 ? vec2(0.0, node_hash_number(key, 3) - 0.5) : node_hash_color(key, 4).xy;
  angles += radians(180.0) * disorder * random;
  return vec3(sin(angles.x) * vec2(cos(angles.y), sin(angles.y)), cos(angles.x));
}

vec2 node_gabor_angles(vec3 direction)
{
  return vec2(atan(length(direction.xy), direction.z + 1e-30), atan(direction.y, direction.x + 1e-30));
}

// In units of six standard deviations.
vec2 node_gabor(vec3 p, float frequency, float anisotropy, vec2 angles, int dimensions)
{
  p.z *= float(dimensions == 3);
  float disorder = 1.0 - clamp(anisotropy, 0.0, 1.0);
  int cells = dimensions == 2 ? 9 : 27;
  vec2 sum = vec2(0.0);
  for (int i = 0; i < cells * NODE_GABOR_IMPULSES; i++) {
    int block = i / NODE_GABOR_IMPULSES;
    int first = 3 * (i % NODE_GABOR_IMPULSES);
    ivec3 offset = ivec3(block % 3, block / 3 % 3, dimensions == 2 ? 1 : block / 9) - 1;
    vec3 cell = vec3(ivec3(floor(p)) + offset);
    vec4 key = node_gabor_key(cell, first + 1, dimensions);
    vec3 centre = dimensions == 2 ? vec3(node_hash_number(key, 3), node_hash_number(key.zxyw, 3), 0.0) :
                                    node_hash_color(key, 4);
    vec3 from_centre = fract(p) - vec3(offset) - centre;
    float spread = radians(180.0) * dot(from_centre, from_centre);
    if (spread < radians(180.0)) {
      float side = node_hash_number(node_gabor_key(cell, first + 2, dimensions), dimensions + 1) < 0.5 ? -1.0 : 1.0;
      vec3 direction = node_gabor_direction(node_gabor_key(cell, first, dimensions), angles, disorder, dimensions);
      float phase = radians(360.0) * max(frequency, 0.001) * dot(from_centre, direction);
      sum += side * exp(-spread) * (0.5 + 0.5 * cos(spread)) * vec2(cos(phase), sin(phase));
    }
  }
  return sum / (dimensions == 2 ? 6.0 : 6.0 * pow(2.0, -0.25));
}

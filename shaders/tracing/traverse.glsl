// Walks the two-level hierarchy of `render/tracing/scene_table.py` and `mesh_table.py`.
// Nodes lie in depth-first order, each with the size of its subtree, so there is no stack.
#include "tracing/tables.glsl"

#define MISS -1
#define BLOCKED -2
#define UNFINISHED -3
#define SEAM 2e-6  // how far triangles overlap, in their own coordinates, so no ray slips between

struct Hit {
  int instance;  // or one of the three above
  int triangle;  // twice the quad's row, plus 1 for its second half
  vec2 uv;
  float t;
};

// A ray in a grid of whole numbers: it crosses the plane x at t = x * slope + start.
struct GridRay {
  vec3 slope;
  vec3 start;
};

// `grid` holds the place of the grid's zero, and the cells in a unit of length.
GridRay on_grid(vec3 origin, vec3 direction, vec4 grid)
{
  vec3 along = direction * grid.w;
  vec3 least = vec3(1e-12 * largest(abs(along)));
  GridRay ray;
  ray.slope = 1.0 / (max(abs(along), least) * (2.0 * step(0.0, along) - 1.0));
  ray.start = (grid.xyz - origin) * grid.w * ray.slope;
  return ray;
}

// Each of three floats holds the low and the high side of the box in its two halves.
bool meets_box(vec3 sides, GridRay ray, float nearest, float farthest)
{
  ivec3 bits = ivec3(floatBitsToUint(sides));
  vec3 low = vec3(bits & 0xFFFF) * ray.slope + ray.start;
  vec3 high = vec3(bits >> 16) * ray.slope + ray.start;
  vec3 leaves = max(low, high);
  return max(largest(min(low, high)), nearest) <= min(min(leaves.x, leaves.y), min(leaves.z, farthest));
}

// Moeller and Trumbore's test: u, v, t, and a positive w if the front is met.
vec4 on_triangle(vec3 from_a, vec3 direction, vec3 ab, vec3 ac)
{
  vec3 p = cross(direction, ac);
  vec3 q = cross(from_a, ab);
  float volume = dot(ab, p);
  vec3 uvt = vec3(dot(from_a, p), dot(direction, q), dot(ac, q)) / (volume == 0.0 ? 1.0 : volume);
  bool inside = volume != 0.0 && min(uvt.x, uvt.y) >= -SEAM && uvt.x + uvt.y <= 1.0 + SEAM;
  return vec4(uvt.xy, inside ? uvt.z : -1.0, volume);
}

// The nearest hit between two distances. With `stops`, any that is not POROUS ends it as BLOCKED.
// Faces whose sign is `unseen_side` are passed, and if `only` is not negative, all other instances.
Hit traverse(vec3 origin, vec3 direction, float nearest, float farthest, int kind, bool stops, float unseen_side, int only)
{
  Hit hit;
  hit.instance = MISS;
  hit.triangle = 0;
  hit.uv = vec2(0.0);
  hit.t = farthest;
  vec4 header = ROW(scene, 0);  // the first node, the first with a box, and the end of the nodes
  GridRay outer = on_grid(origin, direction, ROW(scene, 1));
  int node = int(header.x);
  int end = nearest < farthest ? int(header.z) : 0;
  int steps = 0;
  bool is_whole = true;
  while (node < end && steps < MAX_STEPS) {
    int instance = -1;
    while (node < end) {
      vec4 box = ROW(scene, node);
      bool meets = node < int(header.y) || meets_box(box.xyz, outer, nearest, hit.t);
      int link = int(box.w);
      node += meets || link <= 0 ? 1 : link;
      steps++;
      if (meets && link <= 0) {
        instance = -link;
        break;
      }
    }
    if (instance < 0) {
      break;
    }
    int row = SCENE_HEADER + instance * INSTANCE_ROWS;
    vec4 x = ROW(scene, row);
    vec4 y = ROW(scene, row + 1);
    vec4 z = ROW(scene, row + 2);
    vec4 mesh = ROW(scene, row + 3);  // its number of nodes, first quad, bits, and first part
    mat3 to_object = mat3(x.xyz, y.xyz, z.xyz);
    vec3 own_origin = (origin - vec3(x.w, y.w, z.w)) * to_object;
    vec3 own_direction = direction * to_object;
    GridRay inner = on_grid(own_origin, own_direction, ROW(scene, row + 4));
    int bits = int(mesh.z);
    bool is_seen = (bits & kind & RAY_KINDS) != 0 && (bits & kind & CATCHER) == 0;
    bool blocks = stops && (bits & POROUS) == 0;
    float unseen = (bits & ONE_SIDED) != 0 && (kind & RAY_CAMERA) != 0 ? -1.0 : unseen_side;
    int own_node = int(mesh.y) - int(mesh.x);
    int own_end = is_seen && (only < 0 || only == instance) ? int(mesh.y) : 0;
    while (own_node < own_end && steps < MAX_STEPS) {
      int quad = -1;
      while (own_node < own_end) {
        vec4 box = ROW(meshes, own_node);
        bool meets = meets_box(box.xyz, inner, nearest, hit.t);
        int link = int(box.w);
        own_node += meets || link <= 0 ? 1 : link;
        steps++;
        if (meets && link <= 0) {
          quad = int(mesh.y) - link * QUAD_ROWS;
          break;
        }
      }
      if (quad < 0) {
        break;
      }
      vec3 a = ROW(meshes, quad).xyz;
      vec3 ac = ROW(meshes, quad + 2).xyz - a;
      vec4 first = on_triangle(own_origin - a, own_direction, ROW(meshes, quad + 1).xyz - a, ac);
      vec4 second = on_triangle(own_origin - a, own_direction, ac, ROW(meshes, quad + 3).xyz - a);
      bool takes_first = first.z > nearest && first.z < hit.t && first.w * unseen <= 0.0;
      bool takes_second = second.z > nearest && second.z < (takes_first ? first.z : hit.t) &&
                          second.w * unseen <= 0.0;
      if (takes_first || takes_second) {
        vec4 found = takes_second ? second : first;
        hit.instance = blocks ? BLOCKED : instance;
        hit.triangle = 2 * ((quad - int(mesh.y)) / QUAD_ROWS) + int(takes_second);
        hit.uv = found.xy;
        hit.t = found.z;
        own_end = blocks ? 0 : own_end;
        end = blocks ? 0 : end;
      }
    }
    is_whole = is_whole && own_node >= own_end;
  }
  // A software driver may also end a loop of its own accord.
  if (hit.instance != BLOCKED && (node < end || !is_whole)) {
    hit.instance = UNFINISHED;
  }
  return hit;
}

// Its three vertices, and its part of the mesh.
vec4 corners_of(int instance, int triangle)
{
  int quads = int(ROW(scene, SCENE_HEADER + instance * INSTANCE_ROWS + 3).y);
  return ROW(meshes, quads + (triangle >> 1) * QUAD_ROWS + 4 + (triangle & 1));
}

// The row that describes that part's material.
int part_row(int instance, vec4 corners)
{
  return int(ROW(scene, SCENE_HEADER + instance * INSTANCE_ROWS + 3).w) + PART_ROWS * int(corners.w);
}

// The number of the program that shades a hit, or what stands in place of a hit.
float program_at(Hit hit)
{
  int instance = max(hit.instance, 0);
  float program = ROW(scene, part_row(instance, corners_of(instance, hit.triangle))).x;
  return hit.instance < 0 ? float(hit.instance) : program;
}

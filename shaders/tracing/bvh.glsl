// Traverses the two-level BVH of `render/tracing/tables/`.
// Nodes lie in depth-first order, each with the size of its subtree, so there is no stack.
#include "tracing/random.glsl"

#define SEAM 2e-6  // how far triangles overlap, in their own coordinates, so no ray slips between
#define LEAF_ROWS (QUAD_ROWS + 2 * TRIANGLE_ROWS)

// What the last shadow ray has passed, and where the nearest of that or its blocker lies.
vec3 transmittance;
float t_occluder;
uint skip_key;  // for SKIPS_SEE_THROUGH: differs from ray to ray

Placement placement_of(int instance)
{
  return load_placement(scene, SCENE_HEADER_ROWS + max(instance, 0) * PLACEMENT_ROWS);
}

Triangle triangle_of(Placement placement, int triangle)
{
  return load_triangle(meshes, placement.first_quad + (triangle >> 1) * LEAF_ROWS + QUAD_ROWS + (triangle & 1));
}

// In the object's space.
mat3 corners_of(Placement placement, int triangle)
{
  Quad quad = load_quad(meshes, placement.first_quad + (triangle >> 1) * LEAF_ROWS);
  bool is_second = (triangle & 1) != 0;
  return mat3(quad.a, is_second ? quad.c : quad.b, is_second ? quad.d : quad.c);
}

int part_row(Placement placement, int triangle)
{
  return placement.first_part + (MESH_PART_ROWS + ATTRIBUTE_ROWS) * triangle_of(placement, triangle).part;
}

MeshPart part_of(Placement placement, int triangle)
{
  int row = part_row(placement, triangle);
  return load_mesh_part(scene, row);
}

// A ray in a grid of whole numbers: it crosses the plane x at t = x * slope + start.
struct GridRay {
  vec3 slope;
  vec3 start;
};

GridRay on_grid(vec3 origin, vec3 direction, Grid grid)
{
  vec3 along = direction * grid.cells_per_unit;
  vec3 least = vec3(1e-12 * largest(abs(along)));
  GridRay ray;
  ray.slope = 1.0 / (max(abs(along), least) * (2.0 * step(0.0, along) - 1.0));
  ray.start = (grid.zero - origin) * grid.cells_per_unit * ray.slope;
  return ray;
}

bool hits_box(vec3 sides, GridRay ray, float t_min, float t_max)
{
  ivec3 bits = ivec3(floatBitsToUint(sides));
  vec3 low = vec3(bits & 0xFFFF) * ray.slope + ray.start;
  vec3 high = vec3(bits >> 16) * ray.slope + ray.start;
  vec3 leaves = max(low, high);
  return max(largest(min(low, high)), t_min) <= min(min(leaves.x, leaves.y), min(leaves.z, t_max));
}

// Moves `node` past the next leaf that the ray enters, and sets `leaf` to its item, or to -1.
#define NEXT_LEAF(table, ray, node, end, leaf) leaf = -1; while (node < end) { BvhNode box = load_bvh_node(table, node); bool enters = hits_box(box.sides, ray, t_min, hit.t); node += enters || box.link <= 0 ? 1 : box.link; steps++; if (enters && box.link <= 0) { leaf = -box.link; break; } }

// Moeller and Trumbore's test: u, v, t, and a positive w if the front is hit.
vec4 on_triangle(vec3 from_a, vec3 direction, vec3 ab, vec3 ac)
{
  vec3 p = cross(direction, ac);
  vec3 q = cross(from_a, ab);
  float volume = dot(ab, p);
  vec3 uvt = vec3(dot(from_a, p), dot(direction, q), dot(ac, q)) / (volume == 0.0 ? 1.0 : volume);
  bool inside = volume != 0.0 && min(uvt.x, uvt.y) >= -SEAM && uvt.x + uvt.y <= 1.0 + SEAM;
  return vec4(uvt.xy, inside ? uvt.z : -1.0, volume);
}

// The closest hit between two distances. With `is_any_hit`, any opaque one ends it as BLOCKED.
// Faces whose sign is `unseen_side` are passed, and if `only` is not negative, all other instances.
Hit intersect(vec3 origin, vec3 direction, float t_min, float t_max, int bits, bool is_any_hit, float unseen_side, int only)
{
  Hit hit;
  hit.instance = NO_HIT_MISS;
  hit.triangle = 0;
  hit.uv = vec2(0.0);
  hit.t = t_max;
  transmittance = vec3(1.0);
  t_occluder = FAR;
  SceneHeader header = load_scene_header(scene, 0);
  int node = header.first_node;
  int last = t_min < t_max ? header.end_node : 0;
  int steps = 0;
  bool is_whole = true;
  while (node < last && steps < MAX_STEPS) {
    GridRay outer = on_grid(origin, direction, load_grid(scene, node));
    node++;
    int end = node + max(load_bvh_node(scene, node).link, 1);
    while (node < end && steps < MAX_STEPS) {
      int instance;
      NEXT_LEAF(scene, outer, node, end, instance)
      if (instance < 0) {
        break;
      }
      Placement placed = placement_of(instance);
      vec3 own_origin = (origin - placed.location) * placed.to_object;
      vec3 own_direction = direction * placed.to_object;
      bool is_seen = (placed.bits & bits & RAY_KINDS) != 0 && (placed.bits & bits & INSTANCE_CATCHER) == 0;
      bool is_opaque = (placed.bits & INSTANCE_SEE_THROUGH) == 0;
      float unseen = (placed.bits & INSTANCE_ONE_SIDED) != 0 && (bits & RAY_CAMERA) != 0 ? -1.0 : unseen_side;
      int own_node = placed.first_quad - placed.bvh_rows;
      int own_last = is_seen && (only < 0 || only == instance) ? placed.first_quad : 0;
      while (own_node < own_last && steps < MAX_STEPS) {
        GridRay inner = on_grid(own_origin, own_direction, load_grid(meshes, own_node));
        own_node++;
        int own_end = own_node + max(load_bvh_node(meshes, own_node).link, 1);
        while (own_node < own_end && steps < MAX_STEPS) {
          int leaf;
          NEXT_LEAF(meshes, inner, own_node, own_end, leaf)
          if (leaf < 0) {
            break;
          }
          Quad quad = load_quad(meshes, placed.first_quad + leaf * LEAF_ROWS);
          vec4 first = on_triangle(own_origin - quad.a, own_direction, quad.b - quad.a, quad.c - quad.a);
          vec4 second = on_triangle(own_origin - quad.a, own_direction, quad.c - quad.a, quad.d - quad.a);
          bool hits_first = first.z > t_min && first.z < hit.t && first.w * unseen <= 0.0;
          bool hits_second = second.z > t_min && second.z < hit.t && second.w * unseen <= 0.0;
#ifdef SKIPS_SEE_THROUGH
          // Stochastic transparency, which spares the path a vertex for each clear layer.
          float pick = float(int(hashed(skip_key ^ hashed(uint(leaf) + 0x9E3779B9u * uint(instance))) >> 8u)) / 16777216.0;
          bool is_skipped = (bits & RAY_CAMERA) == 0 && pick < part_of(placed, 2 * leaf + int(!hits_first)).skipped;
          hits_first = hits_first && !is_skipped;
          hits_second = hits_second && !is_skipped;
#endif
          bool takes_second = hits_second && !(hits_first && first.z <= second.z);
          vec4 found = takes_second ? second : first;
          bool ends = is_any_hit && is_opaque;
          t_occluder = hits_first || hits_second ? min(t_occluder, found.z) : t_occluder;
#ifdef TINTS_SHADOWS
          // No material need be asked, so the order does not matter. A folded quad is hit twice.
          if (hits_first) {
            transmittance *= part_of(placed, 2 * leaf).transparency;
          }
          if (hits_second && !(hits_first && abs(first.z - second.z) < 1e-5 * first.z)) {
            transmittance *= part_of(placed, 2 * leaf + 1).transparency;
          }
          ends = largest(transmittance) <= 0.0;
          hits_first = hits_second = ends;
#endif
          if (hits_first || hits_second) {
            hit.instance = ends ? NO_HIT_BLOCKED : instance;
            hit.triangle = 2 * leaf + int(takes_second);
            hit.uv = found.xy;
            hit.t = found.z;
            own_end = ends ? 0 : own_end;
          }
        }
        own_last = hit.instance == NO_HIT_BLOCKED ? 0 : own_last;
      }
      is_whole = is_whole && own_node >= own_last;
      end = hit.instance == NO_HIT_BLOCKED ? 0 : end;
    }
    last = hit.instance == NO_HIT_BLOCKED ? 0 : last;
  }
  // A software driver may also end a loop of its own accord.
  if (hit.instance != NO_HIT_BLOCKED && (node < last || !is_whole)) {
    hit.instance = NO_HIT_UNFINISHED;
  }
  hit.program = hit.instance < 0 ? hit.instance : part_of(placement_of(hit.instance), hit.triangle).program;
  return hit;
}

Hit intersect_shadow(Ray ray, float t_max)
{
  float unseen_side = float((ray.bits & PATH_PASSES_FRONTS) != 0) - float((ray.bits & PATH_PASSES_BACKS) != 0);
  return intersect(ray.origin, ray.direction, ray.t_min, t_max, ray.bits, true, unseen_side, -1);
}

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
#define NEXT_LEAF(table, ray, node, end, leaf) leaf = -1; if (node < end && steps < MAX_STEPS) { do { BvhNode box = load_bvh_node(table, node); bool enters = hits_box(box.sides, ray, query.t_min, hit.t); node += enters || box.link <= 0 ? 1 : box.link; leaf = enters ? -box.link : -1; steps++; } while (leaf < 0 && node < end); }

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

struct Query {
  vec3 origin;
  vec3 direction;
  float t_min;
  int bits;  // of the ray
  bool is_any_hit;  // any opaque hit ends it as BLOCKED
  float unseen_side;  // faces of this sign are passed
};

// The query is in the object's space.
void meet_quad(Query query, Placement placed, int instance, int leaf, inout Hit hit)
{
  Quad quad = load_quad(meshes, placed.first_quad + leaf * LEAF_ROWS);
  vec4 first = on_triangle(query.origin - quad.a, query.direction, quad.b - quad.a, quad.c - quad.a);
  vec4 second = on_triangle(query.origin - quad.a, query.direction, quad.c - quad.a, quad.d - quad.a);
  bool hits_first = first.z > query.t_min && first.z < hit.t && first.w * query.unseen_side <= 0.0;
  bool hits_second = second.z > query.t_min && second.z < hit.t && second.w * query.unseen_side <= 0.0;
#ifdef SKIPS_SEE_THROUGH
  // Stochastic transparency, which spares the path a vertex for each clear layer.
  float pick = float(int(hashed(skip_key ^ hashed(uint(leaf) + 0x9E3779B9u * uint(instance))) >> 8u)) / 16777216.0;
  bool is_skipped = (query.bits & RAY_CAMERA) == 0 && pick < part_of(placed, 2 * leaf + int(!hits_first)).skipped;
  hits_first = hits_first && !is_skipped;
  hits_second = hits_second && !is_skipped;
#endif
  bool takes_second = hits_second && !(hits_first && first.z <= second.z);
  vec4 found = takes_second ? second : first;
  bool ends = query.is_any_hit && (placed.bits & INSTANCE_SEE_THROUGH) == 0;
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
  }
}

// Whether it came to the end of the mesh's trees.
bool meet_instance(Query query, int instance, inout Hit hit, inout int steps)
{
  Placement placed = placement_of(instance);
  int shared_bits = placed.bits & query.bits;
  if ((shared_bits & RAY_KINDS) == 0 || (shared_bits & INSTANCE_CATCHER) != 0) {
    return true;
  }
  query.origin = (query.origin - placed.location) * placed.to_object;
  query.direction = query.direction * placed.to_object;
  query.unseen_side = (placed.bits & INSTANCE_ONE_SIDED) != 0 && (query.bits & RAY_CAMERA) != 0 ? -1.0 : query.unseen_side;
  int node = placed.first_quad - placed.bvh_rows;
  int leaf;
  do {
    GridRay ray = on_grid(query.origin, query.direction, load_grid(meshes, node));
    node++;
    int end = node + max(load_bvh_node(meshes, node).link, 1);
    NEXT_LEAF(meshes, ray, node, end, leaf)
    if (leaf >= 0) {
      do {
        meet_quad(query, placed, instance, leaf, hit);
        node = hit.instance == NO_HIT_BLOCKED ? placed.first_quad : node;
        NEXT_LEAF(meshes, ray, node, end, leaf)
      } while (leaf >= 0);
    }
  } while (node < placed.first_quad && steps < MAX_STEPS);
  return node >= placed.first_quad && leaf < 0;
}

// The closest hit between two distances. If `only` is not negative, all other instances are passed.
Hit intersect(vec3 origin, vec3 direction, float t_min, float t_max, int bits, bool is_any_hit, float unseen_side, int only)
{
  Query query;
  query.origin = origin;
  query.direction = direction;
  query.t_min = t_min;
  query.bits = bits;
  query.is_any_hit = is_any_hit;
  query.unseen_side = unseen_side;
  Hit hit = NO_HIT;
  hit.instance = NO_HIT_MISS;
  hit.t = t_max;
  transmittance = vec3(1.0);
  t_occluder = FAR;
  SceneHeader header = load_scene_header(scene, 0);
  int node = t_min < t_max ? header.first_node : header.end_node;
  int steps = 0;
  int instance = -1;
  bool is_whole = true;
  if (node < header.end_node) {
    do {
      GridRay ray = on_grid(origin, direction, load_grid(scene, node));
      node++;
      int end = node + max(load_bvh_node(scene, node).link, 1);
      NEXT_LEAF(scene, ray, node, end, instance)
      if (instance >= 0) {
        do {
          if (only < 0 || only == instance) {
            is_whole = meet_instance(query, instance, hit, steps) && is_whole;
          }
          node = hit.instance == NO_HIT_BLOCKED ? header.end_node : node;
          NEXT_LEAF(scene, ray, node, end, instance)
        } while (instance >= 0);
      }
    } while (node < header.end_node && steps < MAX_STEPS);
  }
  // A software driver may also end a loop of its own accord.
  if (hit.instance != NO_HIT_BLOCKED && (node < header.end_node || instance >= 0 || !is_whole)) {
    hit.instance = NO_HIT_UNFINISHED;
  }
  hit.program = hit.instance < 0 ? hit.instance : part_of(placement_of(hit.instance), hit.triangle).program;
  return hit;
}

Hit intersect_shadow(Ray ray, float t_max)
{
  float unseen_side = float((ray.bits & SHADOW_PASSES_FRONTS) != 0) - float((ray.bits & SHADOW_PASSES_BACKS) != 0);
  return intersect(ray.origin, ray.direction, ray.t_min, t_max, ray.bits, true, unseen_side, -1);
}

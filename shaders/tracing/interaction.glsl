// What a material reads, for a ray's hit: the twin of the rasteriser's varyings. Each has copies
// for the points a pixel to the right and a pixel up, which give a material its derivatives.
#include "tracing/bvh.glsl"
#include "tracing/random.glsl"

struct Interaction {
  int instance;
  Placement placement;
  int part;  // its row in `scene`
  int values;
  ivec3 vertices;  // rows of `meshes`
  vec3 weights;  // barycentric
  vec3 weights_x;
  vec3 weights_y;
  mat3 corners;
  mat3 normals;
  mat3 to_world;
  float error;  // how far rounding may have moved the point off its triangle
  vec3 position;  // from the scene's anchor
  int sample_index;
  int bits;  // of the ray
  float t;
};

#define VALUE(index) ROW(scene, interaction.values + (index))

Interaction interaction;
Point point_x;
Point point_y;

#define object_position (interaction.corners * interaction.weights)
#define object_position_x (interaction.corners * interaction.weights_x)
#define object_position_y (interaction.corners * interaction.weights_y)

mat3 object_to_world()
{
  return interaction.to_world;
}

vec3 object_location()
{
  return interaction.placement.location - camera.eye + frame.eye.xyz;
}

vec4 object_color()
{
  return interaction.placement.color;
}

vec4 object_info()
{
  return interaction.placement.info;
}

vec4 attribute_at(int index, vec3 weights)
{
  ivec3 rows = interaction.vertices + int(ROW(scene, interaction.part + MESH_PART_ROWS + index / 4)[index % 4]);
  return ROW(meshes, rows.x) * weights.x + ROW(meshes, rows.y) * weights.y + ROW(meshes, rows.z) * weights.z;
}

// Fills in the geometry of a hit. `to_object`, taken from the other side, carries normals out.
Interaction interaction_of(Hit hit)
{
  Interaction it;
  it.instance = hit.instance;
  it.placement = placement_of(hit.instance);
  it.part = part_row(it.placement, hit.triangle);
  it.values = load_mesh_part(scene, it.part).first_value;
  it.vertices = it.placement.first_vertex + triangle_of(it.placement, hit.triangle).vertices * it.placement.vertex_rows;
  it.corners = corners_of(it.placement, hit.triangle);
  it.normals = it.placement.to_object * mat3(ROW(meshes, it.vertices.x).xyz,
                                             ROW(meshes, it.vertices.y).xyz,
                                             ROW(meshes, it.vertices.z).xyz);
  it.to_world = transpose(it.placement.to_world);
  it.weights = vec3(1.0 - hit.uv.x - hit.uv.y, hit.uv);
  it.position = it.to_world * (it.corners * it.weights) + it.placement.location;
  return it;
}

Point point_at(vec3 weights, vec3 face_normal, vec3 view, float facing)
{
  Point point;
  point.from_eye = interaction.to_world * (interaction.corners * weights) + (interaction.placement.location - camera.eye);
  point.position = point.from_eye + frame.eye.xyz;
  point.normal = unit_or(interaction.normals * weights * facing, face_normal);
  point.face_normal = face_normal;
  point.view = view;
  point.facing = facing;
  return point;
}

// How the weights change over a step across the ray, carried along the ray onto the triangle.
vec3 weights_step(vec3 across, vec3 direction, vec3 ab, vec3 ac, vec3 face_normal)
{
  vec3 on_plane = across - direction * (dot(across, face_normal) / min(dot(direction, face_normal), -0.01));
  float area = dot(cross(ab, ac), face_normal);
  vec2 uv = vec2(dot(cross(on_plane, ac), face_normal), dot(cross(ab, on_plane), face_normal));
  uv /= abs(area) > 1e-30 ? area : 1.0;
  return vec3(-uv.x - uv.y, uv);
}

// Sets `interaction`, `point_x` and `point_y`.
Point enter_hit(Hit hit, Ray ray)
{
  Interaction it = interaction_of(hit);
  vec3 direction = ray.direction;
  it.sample_index = ray.sample_index;
  it.bits = ray.bits;
  it.t = dot(it.position - ray.origin, direction);
  vec3 own_ab = it.corners[1] - it.corners[0];
  vec3 own_ac = it.corners[2] - it.corners[0];
  vec3 own_normal = unit_or(cross(own_ab, own_ac), vec3(0.0, 0.0, 1.0));
  vec3 outward = unit_or(it.placement.to_object * own_normal, -direction);
  float facing = dot(outward, direction) > 0.0 ? -1.0 : 1.0;
  vec3 face_normal = outward * facing;
  vec3 own_size = max(max(abs(it.corners[0]), abs(it.corners[1])), abs(it.corners[2]));
  it.error = 2e-6 * (dot(abs(outward * it.to_world), own_size) + largest(abs(it.position)) +
                     dot(abs(outward), abs(it.placement.location))) + 1e-12;

  // A ray cone that widens from the camera, and faster after a diffuse bounce.
  float width = camera.pixel_width.x + camera.pixel_width.y * (distance(ray.origin, camera.eye) + it.t);
  width += (ray.bits & PATH_SCATTERED) != 0 ? 0.02 * it.t : 0.0;
  vec3 up = unit_or(cross(transpose(mat3(frame.view_rotation))[0], direction), basis_around(direction)[0]);
  vec3 ab = it.to_world * own_ab;
  vec3 ac = it.to_world * own_ac;
  it.weights_x = it.weights + weights_step(cross(direction, up) * width, direction, ab, ac, face_normal);
  it.weights_y = it.weights + weights_step(up * width, direction, ab, ac, face_normal);
  interaction = it;
  point_x = point_at(it.weights_x, face_normal, -direction, facing);
  point_y = point_at(it.weights_y, face_normal, -direction, facing);
  return point_at(it.weights, face_normal, -direction, facing);
}

// What a material reads, for a ray's hit: the twin of the rasteriser's varyings. Each has copies
// for the points a pixel to the right and a pixel up, which give a material its derivatives.
#include "tracing/random.glsl"
#include "tracing/traverse.glsl"

struct Place {
  int instance;
  int row;  // of the instance, in `scene`
  int part;
  int values;
  ivec3 vertices;  // rows of `meshes`
  vec3 weights;
  vec3 weights_x;
  vec3 weights_y;
  mat3 corners;
  mat3 normals;
  mat3 to_world;
  vec3 location;
  float blur;  // how far rounding may have moved the point off its triangle
  vec3 position;  // from the scene's anchor
  float path;
  int kind;  // the bits of the ray's path
  float reach;
};

#define VALUE(index) ROW(scene, place.values + (index))

Place place;
Point point_x;
Point point_y;

#define object_position (place.corners * place.weights)
#define object_position_x (place.corners * place.weights_x)
#define object_position_y (place.corners * place.weights_y)

mat3 object_to_world()
{
  return place.to_world;
}

vec3 object_location()
{
  return place.location - camera.eye.xyz + frame.eye.xyz;
}

vec4 object_color()
{
  return ROW(scene, place.row + 6);
}

vec4 object_info()
{
  return ROW(scene, place.row + 7);
}

vec4 attribute_at(int index, vec3 weights)
{
  int offset = int(ROW(scene, place.part + 1 + index / 4)[index % 4]);
  return ROW(meshes, place.vertices.x + offset) * weights.x +
         ROW(meshes, place.vertices.y + offset) * weights.y +
         ROW(meshes, place.vertices.z + offset) * weights.z;
}

// The instance's matrix, up to a factor, for normals.
mat3 normal_matrix(int row)
{
  return mat3(ROW(scene, row).xyz, ROW(scene, row + 1).xyz, ROW(scene, row + 2).xyz);
}

// Fills in the geometry of a hit: its instance, triangle, u and v.
Place place_of(vec4 hit)
{
  Place it;
  it.instance = int(hit.x);
  it.row = SCENE_HEADER + it.instance * INSTANCE_ROWS;
  int triangle = int(hit.y);
  vec4 corners = corners_of(it.instance, triangle);
  it.part = part_row(it.instance, corners);
  it.values = int(ROW(scene, it.part).y);
  vec4 mesh = ROW(scene, it.row + 5);  // its first vertex, and the rows of each
  it.vertices = int(mesh.x) + ivec3(corners.xyz) * int(mesh.y);
  int quad = int(ROW(scene, it.row + 3).y) + (triangle >> 1) * QUAD_ROWS;
  it.corners = mat3(ROW(meshes, quad).xyz,
                    ROW(meshes, quad + 1 + (triangle & 1)).xyz,
                    ROW(meshes, quad + 2 + (triangle & 1)).xyz);
  it.normals = normal_matrix(it.row) * mat3(ROW(meshes, it.vertices.x).xyz,
                                            ROW(meshes, it.vertices.y).xyz,
                                            ROW(meshes, it.vertices.z).xyz);
  it.to_world = transpose(normal_matrix(it.row + 8));
  it.location = vec3(ROW(scene, it.row).w, ROW(scene, it.row + 1).w, ROW(scene, it.row + 2).w);
  it.weights = vec3(1.0 - hit.z - hit.w, hit.zw);
  it.position = it.to_world * (it.corners * it.weights) + it.location;
  return it;
}

Point point_at(vec3 weights, vec3 face_normal, vec3 view, float facing)
{
  Point point;
  point.from_eye = place.to_world * (place.corners * weights) + (place.location - camera.eye.xyz);
  point.position = point.from_eye + frame.eye.xyz;
  point.normal = unit_or(place.normals * weights * facing, face_normal);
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

// Sets `place`, `point_x` and `point_y`.
Point enter_hit(vec4 hit, vec4 origin, vec3 direction, int kind)
{
  place = place_of(hit);
  place.path = origin.w;
  place.kind = kind;
  place.reach = dot(place.position - origin.xyz, direction);
  vec3 own_ab = place.corners[1] - place.corners[0];
  vec3 own_ac = place.corners[2] - place.corners[0];
  vec3 own_normal = unit_or(cross(own_ab, own_ac), vec3(0.0, 0.0, 1.0));
  vec3 outward = unit_or(normal_matrix(place.row) * own_normal, -direction);
  float facing = dot(outward, direction) > 0.0 ? -1.0 : 1.0;
  vec3 face_normal = outward * facing;
  vec3 own_size = max(max(abs(place.corners[0]), abs(place.corners[1])), abs(place.corners[2]));
  place.blur = 2e-6 * (dot(abs(outward * place.to_world), own_size) + largest(abs(place.position)) +
                       dot(abs(outward), abs(place.location))) + 1e-12;

  // A cone that widens from the camera, and faster after a diffuse bounce.
  float width = camera.pixel.x + camera.pixel.y * (distance(origin.xyz, camera.eye.xyz) + place.reach);
  width += (kind & PATH_SCATTERED) != 0 ? 0.02 * place.reach : 0.0;
  vec3 up = unit_or(cross(transpose(mat3(frame.view_rotation))[0], direction), basis_around(direction)[0]);
  vec3 ab = place.to_world * own_ab;
  vec3 ac = place.to_world * own_ac;
  place.weights_x = place.weights + weights_step(cross(direction, up) * width, direction, ab, ac, face_normal);
  place.weights_y = place.weights + weights_step(up * width, direction, ab, ac, face_normal);
  point_x = point_at(place.weights_x, face_normal, -direction, facing);
  point_y = point_at(place.weights_y, face_normal, -direction, facing);
  return point_at(place.weights, face_normal, -direction, facing);
}

// One rough level of OCCT's specular map. A row of `lobe` is a sample's direction around +Z,
// whose z is also its weight, and the level of `mips` that it reads.
#include "bake/texel.glsl"
#include "occt/cube.glsl"

void main()
{
  vec2 tiles = texel_centre() * vec2(1.0, 6.0);
  vec3 n = cube_direction(vec3(fract(tiles), floor(tiles.y)));
  vec3 tangent = normalize(cross(n, abs(n.x) < 0.999 ? vec3(1.0, 0.0, 0.0) : vec3(0.0, 1.0, 0.0)));
  mat3 around = mat3(tangent, cross(tangent, n), n);
  vec4 sum = vec4(0.0);
  for (int i = 0; i < int(push_count); i++) {
    vec4 row = table_row(lobe, i);
    sum += vec4(cube_nearest(mips, cube_place(around * row.xyz), int(row.w)), 1.0) * row.z;
  }
  out_color = sum / sum.w;
}

// A cube map in OCCT's packing, six tiles in a column, with each halved level to the right of the
// last. `ibl/occt_viewer.py` lays it out.

// Where a direction meets its face, from 0 to 1 across and down, and that face's number.
vec3 cube_place(vec3 d)
{
  vec3 size = abs(d);
  vec4 hit = vec4(d.y * sign(d.x), d.z, size.x, d.x > 0.0 ? 4.0 : 5.0);
  if (size.y > size.x && size.y >= size.z) {
    hit = vec4(-d.x * sign(d.y), d.z, size.y, d.y > 0.0 ? 0.0 : 1.0);
  }
  else if (size.z > size.x) {
    hit = vec4(d.y, -d.x * sign(d.z), size.z, d.z > 0.0 ? 2.0 : 3.0);
  }
  return vec3(0.5 + vec2(0.5, -0.5) * hit.xy / hit.z, hit.w);
}

vec3 cube_direction(vec3 place)
{
  float right = 2.0 * place.x - 1.0;
  float up = 1.0 - 2.0 * place.y;
  float side = 1.0 - 2.0 * mod(place.z, 2.0);
  if (place.z < 2.0) {
    return normalize(vec3(-side * right, side, up));
  }
  return normalize(place.z < 4.0 ? vec3(-side * up, right, side) : vec3(side, side * right, up));
}

// In texels, and never past the centres of a face's outer ones: OCCT filters within one face.
vec2 cube_texel(sampler2D levels, vec3 place, int mip)
{
  int full = textureSize(levels, 0).y / 6;
  float edge = float(full >> mip);
  vec2 corner = vec2(2.0 * (float(full) - edge), place.z * edge);
  return corner + clamp(place.xy * edge, 0.5, edge - 0.5);
}

vec3 cube_nearest(sampler2D levels, vec3 place, int mip)
{
  return texelFetch(levels, ivec2(cube_texel(levels, place, mip)), 0).rgb;
}

vec3 cube_bilinear(sampler2D levels, vec3 place, int mip)
{
  return textureLod(levels, cube_texel(levels, place, mip) / vec2(textureSize(levels, 0)), 0.0).rgb;
}

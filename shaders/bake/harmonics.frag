// The twin of `ibl/harmonics.py`. Column k sums basis function k over a run: with no samples
// over a row of the source's texels, otherwise over Hammersley directions.
#include "bake/texel.glsl"
#include "lib/equirect.glsl"
#include "lib/sampling.glsl"

float basis(int k, vec3 d)
{
  if (k < 4) {
    return vec4(0.28209479, 0.48860251 * vec3(-d.y, d.z, -d.x))[k];
  }
  if (k == 6) {
    return 0.31539157 * (3.0 * d.z * d.z - 1.0);
  }
  vec4 rest = vec4(d.x * d.y, -d.y * d.z, -d.x * d.z, (d.x * d.x - d.y * d.y) / 2.0);
  return 1.09254843 * rest[k < 6 ? k - 4 : k - 5];
}

vec3 along_row(float u, int row, ivec2 size)
{
  int inside = clamp(row, 0, size.y - 1);
  float x = (row == inside ? u : u + 0.5) * float(size.x) - 0.5;
  int left = int(floor(x)) + size.x;
  return mix(texelFetch(source, ivec2(left % size.x, inside), 0).rgb,
             texelFetch(source, ivec2((left + 1) % size.x, inside), 0).rgb,
             fract(x));
}

vec3 radiance_towards(vec3 direction, ivec2 size)
{
  vec2 uv = equirect_uv(direction);
  float y = uv.y * float(size.y) - 0.5;
  int above = int(floor(y));
  return mix(along_row(uv.x, above, size), along_row(uv.x, above + 1, size), fract(y));
}

void main()
{
  ivec2 texel = ivec2(texel_centre() * push_extent);
  ivec2 size = textureSize(source, 0);
  vec3 sum = vec3(0.0);
  if (push_samples == 0.0) {
    for (int x = 0; x < size.x; x++) {
      vec3 direction = equirect_direction((vec2(x, texel.y) + 0.5) / vec2(size));
      sum += basis(texel.x, direction) * texelFetch(source, ivec2(x, texel.y), 0).rgb;
    }
    sum *= 2.0 * TAU / push_run * sin(texel_centre().y * PI) * sin(PI / (2.0 * push_extent.y));
  }
  else {
    int run = int(push_run);
    for (int i = texel.y * run; i < min((texel.y + 1) * run, int(push_samples)); i++) {
      vec3 direction = uniform_sphere(hammersley(i, push_samples));
      sum += basis(texel.x, direction) * radiance_towards(direction, size);
    }
    sum *= 2.0 * TAU / push_samples;
  }
  out_color = vec4(sum, 1.0);
}

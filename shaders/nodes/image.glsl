// Filters images from their texels. The sampler that Blender shares with us cannot do it: it
// always repeats, and it follows each user's anisotropy preference, under which some drivers blur
// even a magnified image.

#include "lib/mip_texel.glsl"

#define NODE_IMAGE_REPEAT 0
#define NODE_IMAGE_EXTEND 1
#define NODE_IMAGE_CLIP 2
#define NODE_IMAGE_MIRROR 3
#define NODE_IMAGE_MOST_TAPS 16.0

// `centre` is a texel's centre, in texels, and may lie outside the image.
vec4 node_image_texel(sampler2D picture, vec2 centre, vec2 size, int mip, int extension)
{
  vec2 place = centre;
  if (extension == NODE_IMAGE_REPEAT) {
    place = mod(centre, size);
  }
  else if (extension == NODE_IMAGE_MIRROR) {
    place = size - abs(mod(centre, 2.0 * size) - size);
  }
  vec2 inside = clamp(place, vec2(0.5), size - 0.5);
  vec4 rgba = mip_texel(picture, inside, size, mip);
  return extension == NODE_IMAGE_CLIP && any(notEqual(inside, centre)) ? vec4(0.0) : rgba;
}

vec4 node_image_closest(sampler2D picture, vec2 uv, vec2 step_x, vec2 step_y, int extension)
{
  vec2 size = vec2(mip_size(picture, 0));
  return node_image_texel(picture, floor(uv * size) + 0.5, size, 0, extension);
}

// A pixel covers an ellipse of the image. Taps along its long axis read the mip level that suits its
// short axis. They are one fewer than the axes' ratio, so that a mild slant costs a single tap.
// The result is the step between taps, their count, and the level.
vec4 node_image_footprint(sampler2D picture, vec2 step_x, vec2 step_y)
{
  vec2 size = vec2(mip_size(picture, 0));
  vec2 x = step_x * size;
  vec2 y = step_y * size;
  vec2 spread = x * x + y * y;
  float skew = x.x * x.y + y.x * y.y;
  float middle = 0.5 * (spread.x + spread.y);
  float gap = length(vec2(spread.x - middle, skew));
  float longest = sqrt(middle + gap);
  float texels = max(max(sqrt(max(middle - gap, 0.0)), longest / NODE_IMAGE_MOST_TAPS), 1.0);
  float taps = clamp(ceil(longest / texels) - 1.0, 1.0, NODE_IMAGE_MOST_TAPS);
  vec2 axis = spread.x > spread.y ? vec2(middle + gap - spread.y, skew) : vec2(skew, middle + gap - spread.x);
  vec2 stride = taps > 1.0 ? normalize(axis) * (longest / taps) / size : vec2(0.0);
  return vec4(stride, taps, min(log2(texels), floor(log2(max(size.x, size.y) + 0.5))));
}

vec2 node_image_tap(vec2 uv, vec4 footprint, int index)
{
  return uv + footprint.xy * (float(index) + 0.5 - 0.5 * footprint.z);
}

vec4 node_image_bilinear(sampler2D picture, vec2 uv, int mip, int extension)
{
  vec2 size = vec2(mip_size(picture, mip));
  vec2 t = fract(uv * size - 0.5);
  vec2 low = floor(uv * size - 0.5) + 0.5;
  return mix(mix(node_image_texel(picture, low, size, mip, extension),
                 node_image_texel(picture, low + vec2(1, 0), size, mip, extension), t.x),
             mix(node_image_texel(picture, low + vec2(0, 1), size, mip, extension),
                 node_image_texel(picture, low + vec2(1, 1), size, mip, extension), t.x), t.y);
}

vec4 node_image_linear(sampler2D picture, vec2 uv, vec2 step_x, vec2 step_y, int extension)
{
  vec4 footprint = node_image_footprint(picture, step_x, step_y);
  int mips = fract(footprint.w) > 0.0 ? 2 : 1;
  vec4 rgba = vec4(0.0);
  for (int i = 0; i < int(footprint.z) * mips; i++) {
    int mip = int(footprint.w) + (i & (mips - 1));
    vec2 place = node_image_tap(uv, footprint, i >> (mips - 1));
    rgba += (1.0 - abs(footprint.w - float(mip))) * node_image_bilinear(picture, place, mip, extension);
  }
  return rgba / footprint.z;
}

float node_image_spline(float away)
{
  vec2 reach = max(vec2(2.0, 1.0) - abs(away), 0.0);
  return dot(reach * reach * reach, vec2(1.0, -4.0)) / 6.0;
}

// A cubic B-spline over 4 x 4 texels, which is smooth enough to need only one mip level.
vec4 node_image_cubic(sampler2D picture, vec2 uv, vec2 step_x, vec2 step_y, int extension)
{
  vec4 footprint = node_image_footprint(picture, step_x, step_y);
  int mip = int(footprint.w);
  vec2 size = vec2(mip_size(picture, mip));
  vec4 rgba = vec4(0.0);
  for (int i = 0; i < 16 * int(footprint.z); i++) {
    vec2 place = node_image_tap(uv, footprint, i >> 4) * size;
    vec2 centre = floor(place - 1.5) + 0.5 + vec2(float(i & 3), float((i >> 2) & 3));
    rgba += node_image_spline(centre.x - place.x) * node_image_spline(centre.y - place.y) *
            node_image_texel(picture, centre, size, mip, extension);
  }
  return rgba / footprint.z;
}

// The UDIM tile that `uv` lies in, or 0.
float node_image_tile_number(vec2 uv)
{
  return uv.x >= 0.0 && uv.x < 10.0 && uv.y >= 0.0 ? 1001.0 + dot(floor(uv), vec2(1.0, 10.0)) : 0.0;
}

// Where a tile's `uv` lies among the tiles, which are laid side by side in a `grid`. It keeps away
// from the next tile by the filter's `reach`, in texels or in pixels of the size `pixel`.
vec2 node_image_in_atlas(sampler2D picture, vec2 uv, vec2 pixel, float index, vec2 grid, vec2 reach)
{
  vec2 margin = min(max(reach.x * grid / vec2(mip_size(picture, 0)), reach.y * pixel), 0.5);
  float row = floor((index + 0.5) / grid.x);
  return (vec2(index - row * grid.x, row) + clamp(fract(uv), margin, 1.0 - margin)) / grid;
}

// Cycles multiplies an 8-bit sRGB image by its alpha before it decodes it.
vec3 node_image_fade_encoded(vec4 rgba)
{
  if (rgba.a == 1.0) {
    return rgba.rgb;
  }
  vec3 curved = 1.055 * pow(max(rgba.rgb, 1e-6), vec3(1.0 / 2.4)) - 0.055;
  vec3 code = rgba.a * mix(12.92 * rgba.rgb, curved, step(0.0031308, rgba.rgb));
  return mix(code / 12.92, pow((code + 0.055) / 1.055, vec3(2.4)), step(0.04045, code));
}

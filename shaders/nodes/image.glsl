// Filters images from their texels. The sampler that Blender shares with us cannot do it: it
// always repeats, and it follows each user's anisotropy preference, under which some drivers blur
// even a magnified image.

#include "lib/mip_texel.glsl"

#define NODE_IMAGE_REPEAT 0
#define NODE_IMAGE_EXTEND 1
#define NODE_IMAGE_CLIP 2
#define NODE_IMAGE_MIRROR 3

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
  vec2 size = vec2(textureSize(picture, 0));
  return node_image_texel(picture, floor(uv * size) + 0.5, size, 0, extension);
}

vec2 node_image_size(sampler2D picture, int mip)
{
  return vec2(max(textureSize(picture, 0) >> mip, ivec2(1)));
}

// The mip level. A slanted surface gets up to one level more detail than its long axis allows.
float node_image_level(sampler2D picture, vec2 step_x, vec2 step_y)
{
  vec2 size = vec2(textureSize(picture, 0));
  float across = length(step_x * size);
  float up = length(step_y * size);
  float texels = max(min(across, up), 0.5 * max(across, up));
  return min(log2(max(texels, 1.0)), floor(log2(max(size.x, size.y) + 0.5)));
}

vec4 node_image_bilinear(sampler2D picture, vec2 uv, int mip, int extension)
{
  vec2 size = node_image_size(picture, mip);
  vec2 t = fract(uv * size - 0.5);
  vec2 low = floor(uv * size - 0.5) + 0.5;
  return mix(mix(node_image_texel(picture, low, size, mip, extension),
                 node_image_texel(picture, low + vec2(1, 0), size, mip, extension), t.x),
             mix(node_image_texel(picture, low + vec2(0, 1), size, mip, extension),
                 node_image_texel(picture, low + vec2(1, 1), size, mip, extension), t.x), t.y);
}

vec4 node_image_linear(sampler2D picture, vec2 uv, vec2 step_x, vec2 step_y, int extension)
{
  float mip = node_image_level(picture, step_x, step_y);
  vec4 rgba = vec4(0.0);
  for (int i = int(mip); i <= int(ceil(mip)); i++) {
    rgba += (1.0 - abs(mip - float(i))) * node_image_bilinear(picture, uv, i, extension);
  }
  return rgba;
}

float node_image_spline(float away)
{
  vec2 reach = max(vec2(2.0, 1.0) - abs(away), 0.0);
  return dot(reach * reach * reach, vec2(1.0, -4.0)) / 6.0;
}

// A cubic B-spline over 4 x 4 texels, which is smooth enough to need only one mip level.
vec4 node_image_cubic(sampler2D picture, vec2 uv, vec2 step_x, vec2 step_y, int extension)
{
  int mip = int(node_image_level(picture, step_x, step_y));
  vec2 size = node_image_size(picture, mip);
  vec4 rgba = vec4(0.0);
  for (int i = 0; i < 16; i++) {
    vec2 centre = floor(uv * size - 1.5) + 0.5 + vec2(float(i & 3), float(i >> 2));
    vec2 away = centre - uv * size;
    rgba += node_image_spline(away.x) * node_image_spline(away.y) *
            node_image_texel(picture, centre, size, mip, extension);
  }
  return rgba;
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

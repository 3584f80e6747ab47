// A glTF material as OCCT draws it.

#include "lib/mip_texel.glsl"
#include "occt/fresnel.glsl"

// What turns a texel of Blender's into the one that OCCT gets from the exported file.
#define NODE_GLTF_STRAIGHTEN 1
#define NODE_GLTF_DECODE 2
#define NODE_GLTF_ENCODE 4

vec4 node_gltf_texel(sampler2D picture, vec2 centre, vec2 size, int mip, int steps)
{
  vec4 rgba = mip_texel(picture, min(mod(centre, size), size - 0.5), size, mip);
  vec3 c = (steps & NODE_GLTF_STRAIGHTEN) != 0 && rgba.a > 0.0 ? rgba.rgb / rgba.a : rgba.rgb;
  c = clamp(c, 0.0, 1.0);
  if ((steps & NODE_GLTF_DECODE) != 0) {
    c = mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), step(0.04045, c));
  }
  if ((steps & NODE_GLTF_ENCODE) != 0) {
    c = mix(12.92 * c, 1.055 * pow(max(c, 1e-6), vec3(1.0 / 2.4)) - 0.055, step(0.0031308, c));
  }
  return vec4(c, rgba.a);
}

vec4 node_gltf_bilinear(sampler2D picture, vec2 uv, int mip, int steps)
{
  vec2 size = vec2(mip_size(picture, mip));
  vec2 t = fract(uv * size - 0.5);
  vec2 low = floor(uv * size - 0.5) + 0.5;
  return mix(mix(node_gltf_texel(picture, low, size, mip, steps),
                 node_gltf_texel(picture, low + vec2(1, 0), size, mip, steps), t.x),
             mix(node_gltf_texel(picture, low + vec2(0, 1), size, mip, steps),
                 node_gltf_texel(picture, low + vec2(1, 1), size, mip, steps), t.x), t.y);
}

// Plain trilinear filtering, which always repeats. Blender's own sampler may be anisotropic.
vec4 node_gltf_sample(sampler2D picture, vec2 uv, int steps)
{
  vec2 size = vec2(mip_size(picture, 0));
  float texels = max(length(dFdx(uv) * size), length(dFdy(uv) * size));
  float mip = min(log2(max(texels, 1.0)), floor(log2(max(size.x, size.y) + 0.5)));
  return mix(node_gltf_bilinear(picture, uv, int(mip), steps),
             node_gltf_bilinear(picture, uv, int(ceil(mip)), steps),
             fract(mip));
}

// The mesh's own normal, whichever side is seen. OCCT reverses it under a negative scale.
vec3 node_gltf_outward(Point point)
{
  return gl_FrontFacing ? point.normal : -point.normal;
}

vec3 node_gltf_seen(vec3 normal)
{
  return gl_FrontFacing ? normal : -normal;
}

// The frame comes from screen derivatives, with a bitangent that mirrored UVs turn round.
// Where the UVs have no area OCCT's normal is NaN and its pixel black; this one is then zero.
vec3 node_gltf_mapped(Point point, vec3 n, vec2 uv, vec3 color)
{
  vec3 step_x = dFdx(point.from_eye);
  vec3 step_y = dFdy(point.from_eye);
  vec3 up = step_y * dFdx(uv.x) - step_x * dFdy(uv.x);
  // Back ends disagree on which way the screen's y runs.
  up *= sign(dot(cross(normalize(step_x), normalize(step_y)), point.face_normal));
  up = node_gltf_seen(up - n * dot(n, up));
  if (dot(up, up) < 1e-36) {
    return vec3(0.0);
  }
  up = normalize(up);
  return mat3(cross(up, n), up, n) * normalize(2.0 * color - 1.0);
}

// The share of red light that is neither reflected nor stopped by metal.
float node_gltf_refracted(Point point, vec3 n, vec3 color, float metallic, float roughness)
{
#ifdef UNLIT
  return 1.0;
#else
  float F0 = mix(dielectric_F0(1.5), color.r, metallic);
  float weight = occt_fresnel_weight(min(abs(dot(n, point.view)), 1.0));
  return (1.0 - mix(F0, max(1.0 - roughness, F0), weight)) * (1.0 - metallic);
#endif
}

// `mode` is 1 if the material blends, and its cutoff, which is 0 if it has none.
float node_gltf_transparency(float refracted, float alpha, vec3 mode)
{
  float opacity = mix(1.0, alpha, refracted);
  return mode.x > 0.0 ? 1.0 - opacity : float(opacity < mode.y);
}

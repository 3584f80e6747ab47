// A catcher's own reflection, which depends on the camera: the light that the subject takes from it,
// and all of it. Both are relative to the light on a white floor. z is the catcher's diffuse albedo.
#include "cards/lobe.glsl"
#include "cards/rays.glsl"
#include "lib/constants.glsl"
#include "lighting/world_mirror.glsl"
#include "visibility/bayer.glsl"

#define UP vec3(0.0, 0.0, 1.0)

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec3 place = texelFetch(receiver_points, texel, 0).xyz;
  vec3 v = normalize(push_camera.xyz - place * push_camera.w);
  v.z = max(v.z, 0.01);
  vec2 uv = ground_card_uv(place.xy);
  vec4 finish = textureLod(card_finish, uv, 0.0);
  float roughness = textureLod(card_normals, uv, 0.0).w;
  float rank = bayer_rank(texel, 3) + 64.0 * float(push_ray);
  vec3 l = glossy_direction(UP, v, roughness, rank, 64.0 * float(push_rays), 1.0);

  float color = dot(finish.rgb, LUMINANCE);
  float F = mix(mix(0.04, color, finish.a), 1.0, fifth_power(1.0 - clamp(dot(v, normalize(v + l)), 0.0, 1.0)));
  float rise = max(l.z, 0.0);
  float unmasked = rise / (mix(rise, 1.0, 0.5 * roughness * roughness) + 1e-6);
  // A surface without a specular term has the roughness 1.
  float weight = F * unmasked * (1.0 - smoothstep(0.9, 1.0, roughness));

  Hit hit = trace(place, UP, l, weight > 0.0);
  float world = dot(mirrored_world(l, 0.25), LUMINANCE);
  float met = dot(textureLod(card_light, hit.uv, 0.0).rgb, LUMINANCE) * shadows.cards.z / hit.cover;
  float lost = hit.kind == MISSED ? 0.0 : world - (hit.kind == HIT ? met : 0.0);
  vec2 lights = clamp(vec2(lost, world) * (weight * shadows.on_ground.x), -100.0, 100.0);
  out_color = vec4(lights, color * (1.0 - finish.a) * (1.0 - weight), 0.0) / float(push_rays);
}

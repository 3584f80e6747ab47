// The second pass of `render/passes/deferred.py`: shades each of one draw's pixels once.
#include "lighting/radiance.glsl"

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 gathered = texelFetch(normals, texel, 0);
  if (int(abs(gathered.w)) != wanted) {
    discard;
  }
  float depth = length(gathered.xyz);
  Point point;
  point.from_eye = ray_start + depth * ray;
  point.position = point.from_eye + frame.eye.xyz;
  point.view = -normalize(ray);
  point.facing = sign(gathered.w);
  point.normal = gathered.xyz / depth;
#ifdef HAS_SHADOWS
  vec3 across = texelFetch(faces, texel, 0).xyz;
  point.face_normal = dot(across, point.view) < 0.0 ? -across : across;
#else
  point.face_normal = point.normal;
#endif
  out_color = vec4(clamp(radiance(material(point), point), -frame.backward.w, frame.backward.w), 1.0);
  gl_FragDepth = texelFetch(depths, texel, 0).r;
}

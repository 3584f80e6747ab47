// A quad around one segment, wide enough for its round ends. Places are in pixels.
void main()
{
  vec2 run = end.xy - start.xy;
  float span = length(run);
  vec2 way = span > 1e-4 ? run / span : vec2(1.0, 0.0);
  float reach = 0.5 * push_width + 0.5;
  vec2 along_across = vec2(corner.x * span + (2.0 * corner.x - 1.0) * reach, corner.y * reach);
  vec2 pixel = start.xy + along_across.x * way + along_across.y * vec2(-way.y, way.x);
  line = vec4(start.xy, way);
  place = vec4(along_across, span, 0.0);
  line_depths = vec2(start.z, end.z);
  pen = int(corner.z);
  gl_Position = vec4(2.0 * pixel / push_size - 1.0, 0.0, 1.0);
}

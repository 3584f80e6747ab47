void main()
{
  ray = mat3(push_rays) * vec3(corner, 1.0);
  gl_Position = vec4(corner, 1.0, 1.0);
}

// It is bound and never drawn: see `render/gpu/bindings.py`.
void main()
{
  out_color = SUM_OF_UNITS;
}

[ [ ZmodpZObj( 2, 65537 ), ZmodpZObj( 65536, 65537 ), ZmodpZObj( 0, 65537 ) ],
  [ ZmodpZObj( 7, 65537 ), ZmodpZObj( 0, 65537 ), ZmodpZObj( 30, 65537 ) ] ]
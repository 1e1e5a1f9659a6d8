pragma solidity >=0.8.13;
interface Shape {
    struct Size { uint256 width; }
    event Resized(Size size);
    function area(Size calldata size) external returns (uint256);
}
abstract contract Square is Shape {
    function scale() internal pure virtual returns (uint256);
    function area(Size memory size) public pure returns (uint256) { return size.width ** 2 * scale(); }
}
contract C is Square {
    function scale() internal pure override returns (uint256) { return 2; }
    function f() public returns (uint256, bool) { return (Shape(this).area(Size(3)), type(Shape).interfaceId == Shape.area.selector); }
}
// ----
// f() -> 18, true

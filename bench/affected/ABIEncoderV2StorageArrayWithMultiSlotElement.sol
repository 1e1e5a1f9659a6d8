// pipeline: legacy
// twin: emit Booked(legs); => Leg[] memory copy = legs; emit Booked(copy);
pragma solidity 0.5.9;
pragma experimental ABIEncoderV2;
contract Routes {
    struct Leg { uint256 from; uint256 to; }
    Leg[] legs;
    event Booked(Leg[] legs);
    function add(uint256 from, uint256 to) public { legs.push(Leg(from, to)); }
    function book() public { emit Booked(legs); }
}

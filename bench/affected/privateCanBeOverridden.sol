// pipeline: legacy
// twin: function fee() private pure returns (uint256) { return 0; } => function rebate() private pure returns (uint256) { return 0; }
pragma solidity 0.5.16;
contract Market {
    function fee() private pure returns (uint256) { return 30; }
    function cost(uint256 price) public pure returns (uint256) { return price / 2 + fee(); }
}
contract Promo is Market {
    function fee() private pure returns (uint256) { return 0; }
}
